#include "check/rules.h"

#include <strings.h>

static const struct {
    const char *id;
    cog_topic_t topic;
} RULES[COG_RULE_COUNT] = {
    [COG_UNDERSAMPLED] = {"undersampled", COG_ON_NOTHING},
    [COG_RESET_HELD] = {"reset-held", COG_ON_RESET},
    [COG_CS_INVERTED] = {"cs-inverted", COG_ON_BUS},
    [COG_CS_STUCK] = {"cs-stuck", COG_ON_BUS},
    [COG_WIRES_SWAPPED] = {"wires-swapped", COG_ON_BUS},
    [COG_SPI_MODE] = {"spi-mode", COG_ON_BUS},
    [COG_BIT_ORDER] = {"bit-order", COG_ON_BUS},
    [COG_A0_MID_BYTE] = {"a0-mid-byte", COG_ON_BUS},
    [COG_A0_INVERTED] = {"a0-inverted", COG_ON_BUS},
    [COG_A0_STUCK] = {"a0-stuck", COG_ON_BUS},
    [COG_DATA_STUCK] = {"data-stuck", COG_ON_BUS},
    [COG_I2C_WRONG_ADDRESS] = {"i2c-address", COG_ON_BUS},
    [COG_BUS_CONTENTION] = {"bus-contention", COG_ON_BUS},
    [COG_OTHER_CONTROLLER] = {"other-controller", COG_ON_COMMANDS},
    [COG_NO_TRAFFIC] = {"no-traffic", COG_ON_NOTHING},
    [COG_NO_INIT] = {"no-init", COG_ON_START_UP},
    [COG_NIBBLES_OUT_OF_STEP] = {"nibbles-out-of-step", COG_ON_BUS},
    [COG_BUS_TOO_FAST] = {"bus-too-fast", COG_ON_TIMING},
    [COG_PULSE_TOO_SHORT] = {"pulse-too-short", COG_ON_TIMING},
    [COG_SETUP_TOO_SHORT] = {"setup-too-short", COG_ON_TIMING},
    [COG_HOLD_TOO_SHORT] = {"hold-too-short", COG_ON_TIMING},
    [COG_RESET_TOO_SHORT] = {"reset-too-short", COG_ON_TIMING},
    [COG_SAMPLE_RATE] = {"sample-rate", COG_ON_NOTHING},
    [COG_WRITE_WHILE_BUSY] = {"write-while-busy", COG_ON_COMMANDS},
    [COG_BUSY_MARGIN] = {"busy-margin", COG_ON_START_UP},
    [COG_WAIT_TOO_SHORT] = {"wait-too-short", COG_ON_START_UP},
    [COG_BROKEN_BYTE] = {"broken-byte", COG_ON_BUS},
    [COG_I2C_CONTROL_BYTE] = {"i2c-control-byte", COG_ON_BUS},
    [COG_I2C_NO_ACK] = {"i2c-no-ack", COG_ON_BUS},
    [COG_READ_UNSUPPORTED] = {"read-unsupported", COG_ON_BUS},
    [COG_READ_MISMATCH] = {"read-mismatch", COG_ON_RAM},
    [COG_NO_RESET] = {"no-reset", COG_ON_RESET},
    [COG_MISSING_OPERAND] = {"missing-operand", COG_ON_COMMANDS},
    [COG_WRONG_TABLE] = {"wrong-table", COG_ON_COMMANDS},
    [COG_TEXT_AS_COMMANDS] = {"text-as-commands", COG_ON_BUS},
    [COG_UNDEFINED_COMMAND] = {"undefined-command", COG_ON_COMMANDS},
    [COG_FORBIDDEN_COMMAND] = {"forbidden-command", COG_ON_COMMANDS},
    [COG_OPERAND_RANGE] = {"operand-range", COG_ON_COMMANDS},
    [COG_LATE_RESET] = {"late-reset", COG_ON_RESET},
    [COG_OSCILLATOR_OFF] = {"oscillator-off", COG_ON_START_UP},
    [COG_SUPPLIES_OFF] = {"supplies-off", COG_ON_SUPPLIES},
    [COG_POWER_SAVE] = {"power-save", COG_ON_COMMANDS},
    [COG_DISPLAY_OFF] = {"display-off", COG_ON_COMMANDS},
    [COG_POWER_ORDER] = {"power-order", COG_ON_START_UP},
    [COG_DUTY_SHORT] = {"duty-short", COG_ON_COMMANDS},
    [COG_BOOSTER_OFF] = {"booster-off", COG_ON_SUPPLIES},
    [COG_BIAS_WRONG] = {"bias-wrong", COG_ON_SUPPLIES},
    [COG_V0_LOW] = {"v0-low", COG_ON_SUPPLIES},
    [COG_V0_HIGH] = {"v0-high", COG_ON_SUPPLIES},
    [COG_VOLTAGE_LIMIT] = {"voltage-limit", COG_ON_SUPPLIES},
    [COG_ALL_POINTS_ON] = {"all-points-on", COG_ON_COMMANDS},
    [COG_MIRRORED] = {"mirrored", COG_ON_RAM},
    [COG_ROLLED] = {"rolled", COG_ON_RAM},
    [COG_GREY_ONE_BYTE] = {"grey-one-byte", COG_ON_RAM},
    [COG_SHIFTED] = {"shifted", COG_ON_RAM},
    [COG_ROW_OVERRUN] = {"row-overrun", COG_ON_RAM},
    [COG_NO_SUCH_CELL] = {"no-such-address", COG_ON_RAM},
    [COG_OFF_GLASS] = {"off-glass", COG_ON_RAM},
    [COG_TEXT_IN_CGRAM] = {"text-in-cgram", COG_ON_RAM},
    [COG_NO_CGRAM] = {"no-cgram", COG_ON_RAM},
    [COG_UNWRITTEN_RAM] = {"unwritten-ram", COG_ON_RAM},
};

/* Each cause, and the first and last of a run of its effects. */
static const cog_rule_t EFFECTS[][3] = {
    {COG_WIRES_SWAPPED, COG_BUS_TOO_FAST, COG_SAMPLE_RATE},
    {COG_SPI_MODE, COG_SETUP_TOO_SHORT, COG_HOLD_TOO_SHORT},
    {COG_BUS_TOO_FAST, COG_PULSE_TOO_SHORT, COG_HOLD_TOO_SHORT},
    {COG_PULSE_TOO_SHORT, COG_SETUP_TOO_SHORT, COG_SETUP_TOO_SHORT},
    {COG_WRITE_WHILE_BUSY, COG_BUSY_MARGIN, COG_BUSY_MARGIN},
    {COG_I2C_CONTROL_BYTE, COG_TEXT_AS_COMMANDS, COG_TEXT_AS_COMMANDS},
    {COG_DUTY_SHORT, COG_NO_SUCH_CELL, COG_OFF_GLASS},
    {COG_BOOSTER_OFF, COG_VOLTAGE_LIMIT, COG_VOLTAGE_LIMIT},
    {COG_BIAS_WRONG, COG_VOLTAGE_LIMIT, COG_VOLTAGE_LIMIT},
    {COG_V0_LOW, COG_VOLTAGE_LIMIT, COG_VOLTAGE_LIMIT},
    {COG_V0_HIGH, COG_VOLTAGE_LIMIT, COG_VOLTAGE_LIMIT},
    {COG_ROLLED, COG_OFF_GLASS, COG_OFF_GLASS},
    {COG_GREY_ONE_BYTE, COG_UNWRITTEN_RAM, COG_UNWRITTEN_RAM},
    {COG_SHIFTED, COG_ROW_OVERRUN, COG_OFF_GLASS},
    {COG_SHIFTED, COG_UNWRITTEN_RAM, COG_UNWRITTEN_RAM},
    {COG_ROW_OVERRUN, COG_OFF_GLASS, COG_OFF_GLASS},
    {COG_ROW_OVERRUN, COG_UNWRITTEN_RAM, COG_UNWRITTEN_RAM},
};

const char *cog_rule_id(cog_rule_t rule)
{
    return RULES[rule].id;
}

cog_topic_t cog_rule_topic(cog_rule_t rule)
{
    return RULES[rule].topic;
}

cog_rule_t cog_rule_of_id(const char *id)
{
    cog_rule_t rule = 0;
    while (rule < COG_RULE_COUNT && strcasecmp(id, RULES[rule].id) != 0)
        rule++;
    return rule;
}

bool cog_rule_explains(cog_rule_t cause, cog_rule_t effect)
{
    if (cause >= effect) return false;
    if (cause == COG_UNDERSAMPLED) return true;
    /* The edges keep their timing however they are misread, and a missing reset is its own fault.
     */
    const bool is_independent =
        (effect >= COG_BUS_TOO_FAST && effect <= COG_SAMPLE_RATE) || effect == COG_NO_RESET;
    if (cause < COG_BUS_TOO_FAST && !is_independent) return true;
    for (size_t i = 0; i < COG_COUNT(EFFECTS); i++)
        if (cause == EFFECTS[i][0] && effect >= EFFECTS[i][1] && effect <= EFFECTS[i][2])
            return true;
    return false;
}
