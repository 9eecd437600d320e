/* MI10065A-G through shiftOut(), on pins that have nothing to do with the SPI. */
#include "pattern.h"

const uint8_t CS_PIN = A0, A0_PIN = A1, RES_PIN = 4, SCL_PIN = 5, SI_PIN = 6;

static void send(uint8_t level, uint8_t byte)
{
    digitalWrite(A0_PIN, level);
    digitalWrite(CS_PIN, LOW);
    shiftOut(SI_PIN, SCL_PIN, MSBFIRST, byte);
    digitalWrite(CS_PIN, HIGH);
}

void setup()
{
    static const uint8_t pins[] = {CS_PIN, A0_PIN, RES_PIN, SCL_PIN, SI_PIN};
    static const uint8_t start[] = {0xA2, 0xA0, 0xC8, 0x40, 0x26, 0x81, 0x36, 0x2F};
    for (uint8_t pin : pins)
        pinMode(pin, OUTPUT);
    delay(1);
    digitalWrite(RES_PIN, HIGH);
    delay(1);
    for (uint8_t byte : start)
        send(LOW, byte);
    for (uint8_t page = 0; page < 9; page++) {
        send(LOW, 0xB0 | page);
        send(LOW, 0x10);
        send(LOW, 0x00);
        for (uint8_t column = 0; column < 100; column++)
            send(HIGH, pattern(page, column));
    }
    send(LOW, 0xAF);
}

void loop()
{
}
