/* AQM1602 through the Wire library at 100 kHz. It shows the address that answers a scan, and what
 * comes of reading from a chip that is not there. */
#include <Wire.h>

uint8_t address;

static void send(uint8_t control, uint8_t byte)
{
    Wire.beginTransmission(address);
    Wire.write(control);
    Wire.write(byte);
    Wire.endTransmission();
}

class Display : public Print
{
    size_t write(uint8_t byte) override
    {
        send(0x40, byte);
        return 1;
    }
} display;

void setup()
{
    static const uint8_t start[] = {0x38, 0x39, 0x14, 0x73, 0x56, 0x6C};
    uint8_t answers = 0;
    Wire.begin();
    delay(40);
    for (uint8_t tried = 8; tried < 120; tried++) {
        Wire.beginTransmission(tried);
        if (Wire.endTransmission() != 0) continue;
        address = tried;
        answers++;
    }
    for (uint8_t byte : start)
        send(0x00, byte);
    delay(200);
    send(0x00, 0x38);
    send(0x00, 0x0C);
    send(0x00, 0x01);
    delay(2);
    display.print(answers);
    display.print(" device at ");
    display.print(address, HEX);
    send(0x00, 0xC0);
    display.print("absent gives ");
    display.print(Wire.requestFrom(0x50, 2));
}

void loop()
{
}
