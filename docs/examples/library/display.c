#include "display.h"

#include "hal.h"

enum { WIDTH = 128, PAGES = 8 };

static void send(bool is_data, const uint8_t *bytes, size_t count)
{
    hal_gpio_write(HAL_A0, is_data);
    hal_gpio_write(HAL_CS, false);
    hal_spi_transmit(bytes, count);
    hal_gpio_write(HAL_CS, true);
}

static void write_page(uint8_t page, const uint8_t columns[WIDTH])
{
    const uint8_t address[] = {(uint8_t)(0xB0 | page), 0x10, 0x00};
    send(false, address, sizeof address);
    send(true, columns, WIDTH);
}

void display_init(void)
{
    static const uint8_t set_up[] = {0xA2, 0xA0, 0xC8, 0x40, 0xF8, 0x01, 0x27, 0x81, 0x2C, 0x2F};
    static const uint8_t display_on[] = {0xAF};
    static const uint8_t blank[WIDTH];
    hal_gpio_write(HAL_RES, false);
    hal_delay_ms(1);
    hal_gpio_write(HAL_RES, true);
    hal_delay_ms(1);
    send(false, set_up, sizeof set_up);
    hal_delay_ms(100);
    for (uint32_t page = 0; page < PAGES; page++)
        write_page((uint8_t)page, blank);
    send(false, display_on, sizeof display_on);
}

void display_progress(uint8_t percent)
{
    uint8_t columns[WIDTH];
    for (uint32_t x = 0; x < WIDTH; x++)
        columns[x] = x * 100 < percent * (uint32_t)WIDTH || x == WIDTH - 1 ? 0xFF : 0x81;
    write_page(3, columns);
}
