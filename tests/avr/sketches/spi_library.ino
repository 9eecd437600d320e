/* MI12864H-G-5 through the SPI library at 4 MHz. A button on pin 2 reverses the display, by an
 * interrupt. With ANIMATE the picture moves for ever, as fast as it can. */
#include <SPI.h>

#include "pattern.h"

const uint8_t CS_PIN = SS, A0_PIN = 9, RES_PIN = 8, BUTTON_PIN = 2;
volatile bool isPressed;

static void send(uint8_t level, uint8_t byte)
{
    digitalWrite(A0_PIN, level);
    SPI.transfer(byte);
}

static void draw(uint8_t offset)
{
    digitalWrite(CS_PIN, LOW);
    for (uint8_t page = 0; page < 8; page++) {
        send(LOW, 0xB0 | page);
        send(LOW, 0x10);
        send(LOW, 0x00);
        digitalWrite(A0_PIN, HIGH);
        for (uint8_t column = 0; column < 128; column++)
            SPI.transfer(pattern(page, column + offset));
    }
    digitalWrite(CS_PIN, HIGH);
}

static void command(uint8_t byte)
{
    digitalWrite(CS_PIN, LOW);
    send(LOW, byte);
    digitalWrite(CS_PIN, HIGH);
}

void setup()
{
    static const uint8_t start[] = {0xA2, 0xA0, 0xC8, 0x40, 0xF8, 0x01, 0x27, 0x81, 0x2C, 0x2F};
    Serial.begin(9600);
    pinMode(BUTTON_PIN, INPUT_PULLUP);
    pinMode(A0_PIN, OUTPUT);
    pinMode(RES_PIN, OUTPUT);
    SPI.begin();
    SPI.beginTransaction(SPISettings(4000000, MSBFIRST, SPI_MODE3));
    delay(1);
    digitalWrite(RES_PIN, HIGH);
    delay(1);
    for (uint8_t byte : start)
        command(byte);
    draw(0);
    command(0xAF);
    attachInterrupt(
        digitalPinToInterrupt(BUTTON_PIN), [] { isPressed = true; }, FALLING);
    Serial.println("ready");
}

void loop()
{
#ifdef ANIMATE
    static uint8_t offset;
    draw(++offset);
#endif
    if (!isPressed) return;
    isPressed = false;
    command(0xA7);
    Serial.print("pressed at ");
    Serial.println((millis() + 5) / 10 * 10);
}
