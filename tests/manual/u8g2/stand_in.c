/* Sends the manual's callback what u8g2 would, and exits with 0 if a dot comes of it. */
#include <cogemu/cogemu.h>

#include "u8x8.h"

cog_t *lcd;

int main(void)
{
    uint8_t commands[] = {0xA2, 0xA0, 0xC8, 0xF8, 0x01, 0x27, 0x81, 0x2C, 0x2F, 0xAF, 0xB1};
    uint8_t data[] = {0x00, 0x04};
    const struct {
        uint8_t message, number, *bytes;
    } calls[] = {
        {U8X8_MSG_BYTE_INIT, 0, NULL},         {U8X8_MSG_GPIO_RESET, 0, NULL},
        {U8X8_MSG_DELAY_MILLI, 1, NULL},       {U8X8_MSG_GPIO_RESET, 1, NULL},
        {U8X8_MSG_DELAY_MILLI, 1, NULL},       {U8X8_MSG_BYTE_START_TRANSFER, 0, NULL},
        {U8X8_MSG_BYTE_SET_DC, 0, NULL},       {U8X8_MSG_BYTE_SEND, sizeof commands, commands},
        {U8X8_MSG_BYTE_SET_DC, 1, NULL},       {U8X8_MSG_BYTE_SEND, sizeof data, data},
        {U8X8_MSG_BYTE_END_TRANSFER, 0, NULL},
    };
    u8x8_t u8x8 = {&(u8x8_display_info_t){4000000}};
    lcd = cog_open("MI12864H-G-5", "ram-fill=00", NULL);
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++)
        u8x8_cogemu(&u8x8, calls[i].message, calls[i].number, calls[i].bytes);
    const bool is_right = cog_pixel(lcd, 1, 10) == 1 && cog_check(lcd, COG_ERROR) == 0;
    cog_close(lcd);
    return !is_right;
}
