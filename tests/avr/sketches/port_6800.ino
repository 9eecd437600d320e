/* MI9664B-G on a 6800 bus, by port I/O. It writes the pattern's complement, then reads each byte
 * back and writes the complement of that, so the picture is right only if reads work. */
#include "pattern.h"

enum { A0_BIT = 1 << 0, RW_BIT = 1 << 1, E_BIT = 1 << 2, CS_BIT = 1 << 3, RES_BIT = 1 << 4 };

static uint8_t cycle(uint8_t control, uint8_t byte)
{
    DDRD = control & RW_BIT ? 0x00 : 0xFF;
    PORTD = byte;
    PORTB = RES_BIT | control;
    _delay_us(1);
    PORTB |= E_BIT;
    _delay_us(1);
    const uint8_t answer = PIND;
    PORTB &= ~E_BIT;
    _delay_us(1);
    return answer;
}

static void goTo(uint8_t page)
{
    cycle(0, 0xB0 | page);
    cycle(0, 0x10);
    cycle(0, 0x00);
}

void setup()
{
    static const uint8_t start[] = {0xA2, 0xA0, 0xC0, 0x40, 0x24, 0x81, 0x20, 0x2F};
    PORTB = CS_BIT;
    DDRB = A0_BIT | RW_BIT | E_BIT | CS_BIT | RES_BIT;
    delay(1);
    PORTB |= RES_BIT;
    delay(1);
    for (uint8_t byte : start)
        cycle(0, byte);
    for (uint8_t page = 0; page < 8; page++) {
        uint8_t row[96];
        goTo(page);
        for (uint8_t column = 0; column < sizeof row; column++)
            cycle(A0_BIT, ~pattern(page, column));
        goTo(page);
        cycle(A0_BIT | RW_BIT, 0); /* the dummy read */
        for (uint8_t &byte : row)
            byte = cycle(A0_BIT | RW_BIT, 0);
        goTo(page);
        for (uint8_t byte : row)
            cycle(A0_BIT, ~byte);
    }
    cycle(0, 0xAF);
}

void loop()
{
}
