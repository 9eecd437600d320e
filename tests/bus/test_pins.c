/* Each bus driven pin by pin as its datasheet draws it, without our own host. */
#include "support/rig.h"

static uint32_t pins;
static char heard[256];
static size_t heard_length;

static void start(const char *model, const char *bus)
{
    rig_start(model, bus);
    rig_send("wait 50ms");
    pins = COG_PINS_IDLE;
    heard[heard_length = 0] = '\0';
}

static void hear(const char *word)
{
    if (heard_length) heard[heard_length++] = ' ';
    while (*word)
        heard[heard_length++] = *word++;
    heard[heard_length] = '\0';
}

/* Slow enough that nothing is ever busy. Returns the wires. */
static uint32_t set(uint32_t mask, uint32_t levels)
{
    cog_step_t step;
    pins = (pins & ~mask) | (levels & mask);
    cog_module_drive(rig.module, (cog_edge_t){rig.module->now_ps + COG_MS, pins}, &step);
    if (cog_step_has_transfer(&step))
        hear(text_of("%s%c%02X", step.transfer.is_read ? "R" : "",
                     step.transfer.is_data ? 'D' : 'C',
                     step.transfer.answer | (step.transfer.is_read ? 0 : step.transfer.byte)));
    if (step.events & COG_BUS_BROKEN_BYTE) hear(text_of("broken%u", rig.module->bus.lost_bits));
    return cog_bus_wires(&rig.module->bus);
}

static uint32_t high(uint32_t mask)
{
    return set(mask, mask);
}

static uint32_t low(uint32_t mask)
{
    return set(mask, 0);
}

static void clock_bits(uint32_t value, uint32_t count)
{
    while (count-- > 0) {
        low(COG_PIN_SCL);
        set(COG_PIN_SI, value >> count & 1 ? COG_PIN_SI : 0);
        high(COG_PIN_SCL);
    }
}

TEST(spi_takes_bytes_in_modes_0_and_3_and_only_while_selected)
{
    start("MI12864H-G-5", "spi");
    clock_bits(0xE2, 8);
    low(COG_PIN_CS);
    clock_bits(0xAF81, 16);
    low(COG_PIN_SCL);
    high(COG_PIN_CS);
    set(COG_PIN_CS | COG_PIN_A0, COG_PIN_A0);
    clock_bits(0x5A, 8);
    assert_string_equal(heard, "CAF C81 D5A");
}

TEST(spi_samples_a0_with_the_eighth_bit)
{
    start("MI12864H-G-5", "spi");
    low(COG_PIN_CS);
    clock_bits(0x12, 7);
    high(COG_PIN_A0);
    clock_bits(1, 1);
    clock_bits(0x51, 7);
    low(COG_PIN_A0);
    clock_bits(0, 1);
    assert_string_equal(heard, "D25 CA2");
}

TEST(deselecting_or_a_reset_drops_part_of_a_byte)
{
    start("MI12864H-G-5", "spi");
    low(COG_PIN_CS);
    clock_bits(0x7, 3);
    high(COG_PIN_CS);
    low(COG_PIN_CS);
    clock_bits(0xA6, 8);
    clock_bits(0x1F, 5);
    low(COG_PIN_RES);
    high(COG_PIN_RES);
    clock_bits(0xA4, 8);
    assert_string_equal(heard, "broken3 CA6 CA4");
}

TEST(in_one_sample_serial_takes_the_new_level_and_parallel_the_old)
{
    start("MI12864H-G-5", "spi");
    low(COG_PIN_CS);
    clock_bits(0x57, 7);
    low(COG_PIN_SCL | COG_PIN_SI);
    high(COG_PIN_SCL | COG_PIN_SI);
    assert_string_equal(heard, "CAF");

    start("MI12864H-G-5", "8080");
    set(COG_PIN_CS | COG_PIN_WR | COG_PIN_DATA, 0xA7);
    set(COG_PIN_WR | COG_PIN_A0 | COG_PIN_DATA, COG_PIN_WR | COG_PIN_A0 | 0x11);
    assert_string_equal(heard, "CA7");
}

TEST(three_wires_have_data_only_where_e8_announces_it)
{
    start("MI128128I-G", "spi3");
    low(COG_PIN_CS);
    clock_bits(0xE801, 16);
    clock_bits(0xAFAEAF, 24);
    assert_string_equal(heard, "CE8 C01 DAF DAE CAF");
}

TEST(the_8080_bus_reads_while_rd_is_low_and_cs_can_end_a_write)
{
    start("MI12864H-G-5", "8080");
    assert_int_equal(low(COG_PIN_RD) & COG_PIN_DATA, 0xFF); /* deselected: the bus floats */
    assert_int_equal(low(COG_PIN_CS) & COG_PIN_DATA, 0x60);
    assert_int_equal(high(COG_PIN_RD) & COG_PIN_DATA, 0xFF);
    set(COG_PIN_WR | COG_PIN_DATA, 0xAF);
    high(COG_PIN_CS);
    high(COG_PIN_WR);
    assert_string_equal(heard, "RC60 CAF");
}

static uint32_t pulse_e(uint32_t control, uint32_t data)
{
    set(COG_PIN_CS | COG_PIN_A0 | COG_PIN_RW | COG_PIN_DATA, control | data);
    const uint32_t wires = high(COG_PIN_E);
    low(COG_PIN_E);
    return wires & COG_PIN_DATA;
}

TEST(the_6800_bus_latches_as_e_falls)
{
    start("MI1602D-G", "6800");
    set(COG_PIN_CS | COG_PIN_DATA, 0x01);
    high(COG_PIN_E);
    set(COG_PIN_DATA, 0x85);
    assert_string_equal(heard, "");
    low(COG_PIN_E);
    assert_int_equal(pulse_e(COG_PIN_RW, 0xFF), 0x05);
    assert_string_equal(heard, "C85 RC05");
}

TEST(four_bit_mode_moves_the_high_nibble_first_both_ways)
{
    start("HD44780-1602", "6800");
    pulse_e(0, 0x2F);
    pulse_e(0, 0xCF);
    pulse_e(0, 0x5F);
    assert_int_equal(pulse_e(COG_PIN_RW, 0xFF) >> 4, 0x4);
    assert_int_equal(pulse_e(COG_PIN_RW, 0xFF) >> 4, 0x5);
    assert_string_equal(heard, "C2F CC5 RC45");

    /* choice: what was recorded on the wires during a read never gets into the chip */
    pulse_e(COG_PIN_RW, 0xFF);
    pulse_e(0, 0x1F);
    assert_string_equal(heard, "C2F CC5 RC45 C41");
}

static void i2c_start(void)
{
    clock_bits(1, 1);
    low(COG_PIN_SDA);
}

static bool i2c_byte(uint32_t byte)
{
    clock_bits(byte << 1 | 1, 9);
    const bool is_acknowledged = !(cog_bus_wires(&rig.module->bus) & COG_PIN_SDA);
    assert_true(low(COG_PIN_SCL) & COG_PIN_SDA);
    return is_acknowledged;
}

TEST(i2c_acknowledges_only_writes_to_its_own_address)
{
    const struct {
        const char *model;
        uint32_t own;
    } cases[] = {{"AQM1602", 0x7C}, {"MI128128I-G", 0x78}};
    for (size_t i = 0; i < COG_COUNT(cases); i++) {
        start(cases[i].model, "i2c");
        for (uint32_t address = 0; address < 256; address++) {
            i2c_start();
            assert_int_equal(i2c_byte(address), address == cases[i].own);
            assert_int_equal(i2c_byte(0x00), address == cases[i].own);
        }
    }
}

TEST(i2c_control_bytes_frame_one_byte_or_the_rest)
{
    start("AQM1602", "i2c");
    const uint8_t bytes[] = {0x7C, 0x80, 0x38, 0xC0, 0x41, 0x40, 0x80, 0x42};
    i2c_start();
    for (size_t i = 0; i < sizeof bytes; i++)
        assert_true(i2c_byte(bytes[i]));
    clock_bits(0, 4);
    high(COG_PIN_SDA); /* STOP, after three bits */
    assert_false(i2c_byte(0x43));
    assert_string_equal(heard, "C38 D41 D80 D42 broken3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spi_takes_bytes_in_modes_0_and_3_and_only_while_selected),
        cmocka_unit_test(spi_samples_a0_with_the_eighth_bit),
        cmocka_unit_test(deselecting_or_a_reset_drops_part_of_a_byte),
        cmocka_unit_test(in_one_sample_serial_takes_the_new_level_and_parallel_the_old),
        cmocka_unit_test(three_wires_have_data_only_where_e8_announces_it),
        cmocka_unit_test(the_8080_bus_reads_while_rd_is_low_and_cs_can_end_a_write),
        cmocka_unit_test(the_6800_bus_latches_as_e_falls),
        cmocka_unit_test(four_bit_mode_moves_the_high_nibble_first_both_ways),
        cmocka_unit_test(i2c_acknowledges_only_writes_to_its_own_address),
        cmocka_unit_test(i2c_control_bytes_frame_one_byte_or_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
