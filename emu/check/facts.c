#include "check/facts.h"

#define LIMITS(first, last) ((2U << (last)) - (1U << (first)))
#define RESET_LIMITS LIMITS(COG_T_RESET_LOW, COG_T_RESET_BUSY)

/* clang-format off */
static const cog_facts_t FACTS[COG_CHIP_COUNT] = {
    [COG_ST7565R] = {
        .pages = {[COG_ON_BUS] = "pp.23-24", [COG_ON_TIMING] = "pp.60-65", [COG_ON_RESET] = "p.40",
                  [COG_ON_COMMANDS] = "pp.41-50", [COG_ON_START_UP] = "pp.51-55",
                  [COG_ON_SUPPLIES] = "pp.31-37, 56-57", [COG_ON_RAM] = "pp.24-27"},
        .needs_reset_pulse = true,
        .vdd_least = 1.8, .vdd_most = 3.3, .vdd_absolute = 3.6, .v0_most = 13.5,
    },
    /* Only the absolute maximum is in the module's sheet. */
    [COG_KS0724] = {
        .unconfirmed_limits = LIMITS(COG_T_CYCLE, COG_T_READ_ACCESS) | RESET_LIMITS,
        .needs_reset_pulse = true,
        .vdd_least = 2.4, .vdd_most = 3.6, .vdd_absolute = 7.0, .v0_most = 15,
    },
    [COG_SSD1815] = {
        .unconfirmed_limits = LIMITS(COG_T_SPI_CYCLE, COG_T_SPI_CS_HOLD) | RESET_LIMITS,
        .needs_reset_pulse = true,
        .vdd_least = 1.8, .vdd_most = 3.5, .vdd_absolute = 4.0, .v0_most = 12,
    },
    [COG_ST7571] = {
        .pages = {[COG_ON_BUS] = "pp.16-20", [COG_ON_TIMING] = "pp.59-64", [COG_ON_RESET] = "p.28",
                  [COG_ON_COMMANDS] = "pp.29-47", [COG_ON_START_UP] = "pp.48-55, 64",
                  [COG_ON_SUPPLIES] = "pp.26-27, 56-58", [COG_ON_RAM] = "pp.22-25, 33-35"},
        .unconfirmed_limits = LIMITS(COG_T_READ_ACTIVE, COG_T_READ_IDLE),
        .needs_reset_pulse = true,
        .vdd_least = 2.6, .vdd_most = 3.4, .vdd_absolute = 3.6, .v0_most = 15,
    },
    [COG_ST7032] = {
        .pages = {[COG_ON_BUS] = "pp.10-13, 35-37", [COG_ON_TIMING] = "pp.44-47",
                  [COG_ON_RESET] = "p.28", [COG_ON_COMMANDS] = "pp.19-27",
                  [COG_ON_START_UP] = "pp.28-34", [COG_ON_SUPPLIES] = "pp.39-43, 48",
                  [COG_ON_RAM] = "pp.14-18"},
        .vdd_least = 2.7, .vdd_most = 5.5, .vdd_absolute = 6.0, .v0_most = 7.0,
        .booster_input_most = 3.5,
    },
};
/* clang-format on */

const cog_facts_t *cog_facts(cog_chip_id_t id)
{
    return &FACTS[id];
}
