/* The ST7571. Pages are those of the datasheet v1.5a. */
#include "chips/probes.h"

#define MODEL "mi128128i-g"
#define TRIM(value) "s/^straps:/&\\n  eeprom_trim: " value "/\n"

/* Pixel x is SEGx and pixel y is COMy, with the icon line as row 128. */
static void start_on(const char *bus, const char *edits)
{
    rig_start(edited_model(MODEL, text_of("%s%s", WIRED("0-127", "0-127, icon"), edits)), bus);
    rig_send("reset; wait 120ms; cmd AB AF");
}

static void start(void)
{
    start_on("8080", "");
}

/* p.22 */
TEST(the_first_byte_of_a_column_is_the_high_bit)
{
    start();
    rig_send("cmd B2 11 03; data 0C 0A 80 80");
    assert_ram("19,17=1 19,18=2 19,19 20,23");
    assert_pixels("19,17=1 19,18=2 19,19 20,23");
    rig_send("cmd A7");
    for (uint32_t level = 0; level < 4; level++)
        assert_int_equal(rig_pixel(19, 16 + level), 3 - level);
    rig_send("cmd A5");
    assert_int_equal(pixels_at_level(3), 128 * 128);
    rig_send("cmd AE");
    assert_pixels("");
    assert_ram("19,17=1 19,18=2 19,19 20,23");
}

/* pp.33-35 */
TEST(the_column_wraps_within_the_page)
{
    start();
    rig_send("cmd BF 17 0F; data 80 80 01 01");
    assert_ram("0,120 127,127");
}

TEST(only_a_column_command_goes_back_to_the_first_byte)
{
    start();
    rig_send("data 01; cmd B1; data 01");
    assert_ram("0,0=2 0,8=1");
    rig_send("data 00; cmd 01; data 02; cmd 10; data 04");
    assert_ram("0,0=2 0,8=1 1,10=2");
}

/* p.47. Choice: the byte fills both planes, so it stays black in grey mode. */
TEST(black_and_white_takes_one_byte_a_column)
{
    start();
    rig_send("cmd 7B 11 00 17 0E; data 01 02 04");
    assert_pixels("126,0 127,1 0,2");
    rig_send("cmd 7B 10 00; data 08 00");
    assert_pixels("126,0 127,1 0,2 1,3=2");
}

/* p.22, Fig. 12 */
TEST(adc_and_shl_mirror_what_is_already_stored)
{
    start();
    rig_send("cmd 02; data 08 00 00 08; cmd A1");
    assert_pixels("124,3=1 125,3=2");
    rig_send("cmd C8");
    assert_pixels("124,124=1 125,124=2");
    assert_ram("2,3=2 3,3=1");
}

/* pp.36-38. Choice: COM wraps and is mirrored after the offset, as users of real panels report. */
TEST(start_line_first_com_and_duty_make_a_window)
{
    start();
    rig_send("data 20 20");
    for (uint32_t line = 0; line < 128; line++) {
        rig_send("cmd 40 %02X", line);
        assert_pixels(text_of("0,%u", (128 + 5 - line) % 128));
    }
    rig_send("cmd 44 7F C8");
    assert_pixels("0,122");
    rig_send("cmd 40 00 44 20 48 10 C0");
    assert_pixels("0,37");
    rig_send("cmd C8");
    assert_pixels("0,90");
    rig_send("cmd C0 A5");
    assert_int_equal(pixels_at_level(3), 128 * 16);
    assert_int_equal(rig_pixel(0, 32) + rig_pixel(0, 47), 6);
    assert_int_equal(rig.chip->scan.rate.slots_per_frame, 17);
}

/* p.22 */
TEST(the_start_line_waits_for_the_next_frame)
{
    start();
    rig_send("wait 1ms; cmd 40 05; wait 11ms");
    assert_int_equal(rig.chip->frame.start_line, 0);
    rig_send("wait 2ms");
    assert_int_equal(rig.chip->frame.start_line, 5);
}

/* Choice: it takes two bytes a column. */
TEST(the_icon_line_does_not_scroll)
{
    start();
    rig_send("cmd A3 03; data FF FF FE FE 01 00; cmd 40 09 44 05 48 20 C8");
    assert_pixels("3,128 5,128=2");
    rig_send("cmd A2");
    assert_pixels("");
    rig_send("cmd B0; data 01 01");
    assert_ram("6,0 3,128 5,128=2");
}

/* p.32. Choice: the rate is the same at any duty. */
TEST(frame_rates)
{
    static const double hertz[] = {77, 51, 55, 58, 63, 67,  68,  70,
                                   73, 75, 80, 85, 91, 102, 113, 123};
    start();
    for (uint32_t rate = 0; rate < 16; rate++) {
        rig_send("cmd 38 %X8", rate);
        assert_near(frame_hz(), hertz[rate], 0.02);
    }
    rig_send("cmd 48 40");
    assert_near(frame_hz(), 123, 0.02);
}

/* pp.26-27, 41-42, 50 */
TEST(v0_and_bias)
{
    static const double ratios[] = {2.3, 3.0, 3.7, 4.4, 5.1, 5.8, 6.5, 7.2};
    start();
    assert_int_equal(drive_after("2F").bias, 12);
    assert_near(drive_after("25 81 23").v0_volts, 10.556, 0.0005);
    assert_near(drive_after("E2").v0_volts, 4.117, 0.0005);
    for (uint32_t i = 0; i < 8; i++) {
        const cog_drive_t drive = drive_after(text_of("2%u 5%u 81 3F", i, i));
        assert_near(drive.v0_volts, ratios[i] * 2.1, 1e-9);
        assert_int_equal(drive.bias, 5 + i);
    }
    rig_start_with((cog_replay_options_t){.model = MODEL, .vdd_volts = 1.8});
    assert_near(drive_after("AB 2F 27 81 3F").v0_volts, 8 * 1.8, 1e-9);
    rig_start_with(
        (cog_replay_options_t){.model = MODEL, .has_temperature = true, .temperature_c = 35});
    assert_near(drive_after("AB 2F 25 81 23").v0_volts, 10.556 * 0.987, 0.0005);
}

/* p.23. Choice: all three supplies are needed. */
TEST(nothing_is_driven_without_oscillator_and_supplies)
{
    rig_start(MODEL, NULL);
    assert_false(drive_after("2F AF").is_driving);
    assert_near(frame_hz(), 0, 0);
    for (uint32_t command = 0x28; command <= 0x2F; command++)
        assert_int_equal(drive_after(text_of("AB %X", command)).is_driving, command == 0x2F);
    assert_near(drive_after("AE A5").v0_volts, 4.117, 0.0005); /* no sleep, unlike the ST7565R */
}

/* p.43. Choice: writes are taken meanwhile. */
TEST(power_save_stops_everything_and_forgets_nothing)
{
    static const char *const exits[] = {"A8", "E1"};
    for (size_t i = 0; i < COG_COUNT(exits); i++) {
        start();
        assert_near(drive_after("2F A9").v0_volts, 0, 0);
        assert_near(frame_hz(), 0, 0);
        rig_send("data 01 01");
        assert_pixels("");
        assert_true(drive_after(exits[i]).is_driving);
        assert_near(frame_hz(), 77, 0.02);
        assert_pixels("0,0");
    }
}

/* With ratio 3.0, V0 is 4.41 V and 30 mV a step. */
static long trimmed_volume(const char *commands)
{
    return lround((drive_after(commands).set_volts - 4.41) / 0.03);
}

/* p.45 */
TEST(the_offset_adds_to_the_volume_and_wraps)
{
    start();
    assert_int_equal(trimmed_volume("21 FD 51*15"), 32 + 15);
    assert_int_equal(trimmed_volume("51"), 32 - 16);
    assert_int_equal(trimmed_volume("8C 90 52"), 31);
    assert_int_equal(trimmed_volume("51*3 00 81 3F"), 1);
    assert_int_equal(trimmed_volume("FD 52*3 00 81 00"), 63); /* choice */
}

#define READ "D1 AA 13 20 71 83 00"
#define ERASE "D1 13 4A 55 83 00"
#define WRITE "D1 13 35 6A 83 00"

/* pp.51-55. Choice: the pin loads the offset, E2 does not, and an erased EEPROM holds 0. */
TEST(the_eeprom_keeps_the_offset)
{
    start_on("8080", TRIM("29") SUPPLY("vpp_volts: 18"));
    assert_int_equal(trimmed_volume("21"), 32 - 3);
    assert_int_equal(trimmed_volume("FD 8C 90 51 00 E2 21"), 33);
    assert_int_equal(trimmed_volume("D1 20 71 13 71 4A 6A 35 55 71 83 00"), 33);
    assert_int_equal(trimmed_volume(READ), 32 - 3);
    assert_int_equal(trimmed_volume(ERASE " " READ), 32);
    rig_send("cmd FD 51*5 00 " WRITE " FD 51 00; reset; wait 120ms");
    assert_int_equal(trimmed_volume("21"), 32 + 5);

    start_on("8080", TRIM("29") SUPPLY("vpp_volts: 17.9"));
    assert_int_equal(trimmed_volume("21 FD 8C 90 51 00 " ERASE " " WRITE " " READ), 32 - 3);
}

/* pp.17, 44. On three wires `cmd` is any byte, and each statement has its own chip select. */
TEST(e8_announces_one_byte_more_than_its_operand)
{
    start_on("spi3", "");
    rig_send("cmd E8 00 01 A1");
    assert_pixels("127,0=2");
    rig_send("cmd 00 E8 FF 00*254 02 02 A0");
    assert_pixels("127,1");
    rig_send("cmd E8 09 04 04; cmd A1");
    assert_pixels("0,1 127,2");
    rig_send("cmd E8 01; cmd 08 08 A0"); /* choice: the count waits for its first byte */
    assert_pixels("127,1 0,2 1,3");
    rig_send("cmd E8 01; reset; cmd AF");
    assert_pixels("127,1 0,2 1,3");

    start_on("spi", ""); /* choice */
    rig_send("cmd E8 01 A1; data 01 01");
    assert_pixels("127,0");
}

TEST(choice_bytes_are_taken_during_the_120_ms_of_reset)
{
    start();
    rig_send("reset; clock 2MHz; cmd AF; data 01 01");
    assert_pixels("0,0");
}

/* pp.12, 16 */
TEST(nothing_can_be_read)
{
    start();
    rig_send("read status");
    assert_int_equal(rig.last.outcome, COG_UNREADABLE);
    rig_send("read data 3; data 01 01");
    assert_pixels("0,0");
}

/* p.19 */
TEST(sa1_and_sa0_set_the_i2c_address)
{
    for (uint32_t own = 0x3C; own <= 0x3F; own++) {
        start_on("i2c", text_of("s/i2c_address:.*/i2c_address: %X/", own));
        for (uint32_t address = 0x3B; address <= 0x40; address++)
            rig_send("i2c %X 80 %02X 40 01 01", address, address - 0x38);
        assert_pixels(text_of("%u,0", own - 0x38));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_byte_of_a_column_is_the_high_bit),
        cmocka_unit_test(the_column_wraps_within_the_page),
        cmocka_unit_test(only_a_column_command_goes_back_to_the_first_byte),
        cmocka_unit_test(black_and_white_takes_one_byte_a_column),
        cmocka_unit_test(adc_and_shl_mirror_what_is_already_stored),
        cmocka_unit_test(start_line_first_com_and_duty_make_a_window),
        cmocka_unit_test(the_start_line_waits_for_the_next_frame),
        cmocka_unit_test(the_icon_line_does_not_scroll),
        cmocka_unit_test(frame_rates),
        cmocka_unit_test(v0_and_bias),
        cmocka_unit_test(nothing_is_driven_without_oscillator_and_supplies),
        cmocka_unit_test(power_save_stops_everything_and_forgets_nothing),
        cmocka_unit_test(the_offset_adds_to_the_volume_and_wraps),
        cmocka_unit_test(the_eeprom_keeps_the_offset),
        cmocka_unit_test(e8_announces_one_byte_more_than_its_operand),
        cmocka_unit_test(choice_bytes_are_taken_during_the_120_ms_of_reset),
        cmocka_unit_test(nothing_can_be_read),
        cmocka_unit_test(sa1_and_sa0_set_the_i2c_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
