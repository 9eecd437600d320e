/* The AC limits, typed in afresh a parameter a row, as the datasheets print them. */
#include "chips/probes.h"

enum { UNKNOWN = -1 }; /* no source has it, or the chip has no such cycle */

static const struct {
    const char *model;
    double vdd_volts[2]; /* the ends of the column */
} columns[] = {
    /* Choice: between two of the ST7565R's columns, the one for the lower supply holds. */
    {"mi12864h-g-5", {3.3, 3.6}}, {"mi12864h-g-5", {2.7, 3.29}}, {"mi12864h-g-5", {1.8, 2.69}},
    {"mi10065a-g", {3.05, 3.55}}, {"mi9664b-g", {2.4, 3.5}},     {"mi128128i-g", {1.8, 3.3}},
    {"aqm1602", {2.7, 4.49}},     {"aqm1602", {4.5, 5.5}},
};

/* ST7565R v1.5 pp.60-65 (its 8080 widths), the MI10065A-G and MI9664B-G specifications,
 * ST7571 v1.5a pp.59-64 and ST7032 v1.4 pp.44-47. Choice: the KS0724's "1.0 ns" is 1.0 us. */
#define U UNKNOWN
/* clang-format off */
static const int32_t printed_ns[COG_T_COUNT][COG_COUNT(columns)] = {
    [COG_T_SPI_CYCLE]       = {  50,  100,  200,  250,   U,  200,    200,    100},
    [COG_T_SPI_HIGH]        = {  25,   50,   80,  100,   U,   80,     20,     20},
    [COG_T_SPI_LOW]         = {  25,   50,   80,  100,   U,   80,    160,    120},
    [COG_T_SPI_A0_SETUP]    = {  20,   30,   60,  150,   U,   60,     10,     10},
    [COG_T_SPI_A0_HOLD]     = {  10,   20,   30,  150,   U,   30,    250,    150},
    [COG_T_SPI_DATA_SETUP]  = {  20,   30,   60,  100,   U,   60,     10,     10},
    [COG_T_SPI_DATA_HOLD]   = {  10,   20,   30,  100,   U,   30,     10,     20},
    [COG_T_SPI_CS_SETUP]    = {  20,   30,   40,  150,   U,   40,     20,     20},
    [COG_T_SPI_CS_HOLD]     = {  40,   60,  100,  150,   U,  100,    350,    200},
    [COG_T_CYCLE]           = { 240,  400,  640,    U, 300,  500,    400,    280},
    [COG_T_WRITE_ACTIVE]    = {  80,  220,  360,    U,  60,  250,    200,    120},
    [COG_T_WRITE_IDLE]      = {  80,  180,  280,    U,  60,  250,    150,    130},
    [COG_T_READ_ACTIVE]     = { 140,  220,  360,    U, 120,    U,    200,    120},
    [COG_T_READ_IDLE]       = {  80,  180,  280,    U,  60,    U,    150,    130},
    [COG_T_ADDRESS_SETUP]   = {   0,    0,    0,    U,   0,    0,     20,     20},
    [COG_T_ADDRESS_HOLD]    = {   0,    0,    0,    U,   0,    0,     20,     20},
    [COG_T_DATA_SETUP]      = {  40,   40,   80,    U,  40,   80,    100,     80},
    [COG_T_DATA_HOLD]       = {   0,    0,    0,    U,  15,   30,     40,     20},
    [COG_T_READ_ACCESS]     = {  70,  140,  240,    U, 140,    U,    500,    400},
    [COG_T_I2C_CYCLE]       = {   U,    U,    U,    U,   U, 2500,   2500,   2500},
    [COG_T_I2C_HIGH]        = {   U,    U,    U,    U,   U,  600,    600,    600},
    [COG_T_I2C_LOW]         = {   U,    U,    U,    U,   U, 1300,   1300,   1300},
    [COG_T_I2C_DATA_SETUP]  = {   U,    U,    U,    U,   U,  100,    180,    100},
    [COG_T_I2C_START_SETUP] = {   U,    U,    U,    U,   U,  600,    600,    600},
    [COG_T_I2C_START_HOLD]  = {   U,    U,    U,    U,   U,  600,    600,    600},
    [COG_T_I2C_STOP_SETUP]  = {   U,    U,    U,    U,   U,  600,    600,    600},
    [COG_T_I2C_BUS_FREE]    = {   U,    U,    U,    U,   U, 1300,   1300,   1300},
    [COG_T_RESET_LOW]       = {1000, 2000, 3000, 1000,   U, 2000, 100000, 100000},
    [COG_T_RESET_BUSY]      = {1000, 2000, 3000, 1000,   U,    U,      U,      U},
};
/* clang-format on */

TEST(each_supply_gets_its_column)
{
    for (size_t i = 0; i < 2 * COG_COUNT(columns); i++) {
        const char *model = columns[i / 2].model;
        const double volts = columns[i / 2].vdd_volts[i % 2];
        /* Through the file, since a parser that rounds 3.3 down would pick the wrong column. */
        rig_start(edited_model(model, text_of("s/vdd_volts:.*/vdd_volts: %g/", volts)), NULL);
        for (cog_limit_t limit = 0; limit < COG_T_COUNT; limit++) {
            const int32_t printed = printed_ns[limit][i / 2];
            const uint32_t ours = cog_chip_limits(rig.chip)->ns[limit];
            if (printed != UNKNOWN && ours != (uint32_t)printed)
                FAIL("%s at %g V: limit %d is %u ns, not %d", model, volts, limit, ours, printed);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_supply_gets_its_column)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
