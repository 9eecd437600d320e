/* MI128128I-G on a Mega: an 8080 bus with the data on port A, which is pins 22 to 29. */
#include "pattern.h"

const uint8_t CS_PIN = 42, A0_PIN = A8, WR_PIN = 6, RES_PIN = 14;

static void send(uint8_t level, uint8_t byte)
{
    digitalWrite(A0_PIN, level);
    PORTA = byte;
    digitalWrite(WR_PIN, LOW);
    digitalWrite(WR_PIN, HIGH);
}

void setup()
{
    static const uint8_t pins[] = {CS_PIN, A0_PIN, WR_PIN, RES_PIN};
    static const uint8_t start[] = {0xAE, 0x38, 0xB8, 0xA0, 0xC8, 0x44, 0x00, 0x40, 0x00, 0x48,
                                    0x80, 0x4C, 0x0A, 0xAB, 0x26, 0x81, 0x26, 0x54, 0x2C};
    digitalWrite(WR_PIN, HIGH);
    for (uint8_t pin : pins)
        pinMode(pin, OUTPUT);
    DDRA = 0xFF;
    delay(1);
    digitalWrite(RES_PIN, HIGH);
    delay(120);
    for (uint8_t byte : start)
        send(LOW, byte);
    delay(200);
    send(LOW, 0x2E);
    delay(200);
    send(LOW, 0x2F);
    delay(10);
    for (uint8_t page = 0; page < 16; page++) {
        send(LOW, 0xB0 | page);
        send(LOW, 0x10);
        send(LOW, 0x00);
        for (uint16_t half = 0; half < 256; half++)
            send(HIGH, pattern(page, half / 2));
    }
    send(LOW, 0xAF);
}

void loop()
{
}
