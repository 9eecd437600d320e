/* The driver on the host, with its hardware calls pointed at an emulated module. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <cogemu/cogemu.h>

#include "display.h"
#include "hal.h"

static cog_t *lcd;

void hal_gpio_write(hal_pin_t pin, bool is_high)
{
    static const uint32_t pins[] = {COG_PIN_CS, COG_PIN_A0, COG_PIN_RES};
    cog_set_pin(lcd, pins[pin], is_high);
}

void hal_spi_transmit(const uint8_t *bytes, size_t count)
{
    cog_clock_out(lcd, bytes, count);
}

void hal_delay_ms(uint32_t milliseconds)
{
    cog_wait_ms(lcd, milliseconds);
}

static int power_on(void **state)
{
    (void)state;
    lcd = cog_open("MI12864H-G-5", NULL, NULL);
    if (!lcd) return 1;
    cog_set_clock(lcd, 4000000);
    return !cog_record(lcd, "display.vcd"); /* for `cogemu view`, should the test fail */
}

static int power_off(void **state)
{
    (void)state;
    cog_close(lcd);
    return 0;
}

static void shows_a_bar_half_full(void **state)
{
    (void)state;
    display_init();
    display_progress(50);
    if (cog_check(lcd, COG_WARNING) > 0) fail_msg("%s", cog_finding(lcd, 0)->message);
    assert_true(cog_pixel(lcd, 63, 28) == 1 && cog_pixel(lcd, 64, 28) == 0);
    if (!cog_match_screen(lcd, SCREENS "/half.txt", NULL, "half.diff.png"))
        fail_msg("%s", cog_last_error(lcd));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(shows_a_bar_half_full, power_on, power_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
