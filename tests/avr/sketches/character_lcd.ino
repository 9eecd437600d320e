/* An HD44780 wired as in most Arduino lessons: four data lines, R/W to ground, fixed delays. Two of
 * the data lines are the pins of INT0 and INT1. */
const uint8_t RS_PIN = 12, E_PIN = 11, DATA_PINS[] = {5, 4, 3, 2};

static void sendNibble(uint8_t nibble)
{
    for (uint8_t bit = 0; bit < 4; bit++)
        digitalWrite(DATA_PINS[bit], nibble >> bit & 1);
    digitalWrite(E_PIN, HIGH);
    delayMicroseconds(1);
    digitalWrite(E_PIN, LOW);
    delayMicroseconds(100);
}

static void send(uint8_t level, uint8_t byte)
{
    digitalWrite(RS_PIN, level);
    sendNibble(byte >> 4);
    sendNibble(byte);
}

void setup()
{
    pinMode(RS_PIN, OUTPUT);
    pinMode(E_PIN, OUTPUT);
    for (uint8_t pin : DATA_PINS)
        pinMode(pin, OUTPUT);
#ifdef AS_LIQUID_CRYSTAL
    delayMicroseconds(50000); /* which overflows, and lasts 0.85 ms */
#else
    delay(50);
#endif
    for (uint8_t i = 0; i < 3; i++) {
        sendNibble(0x3);
        delay(5);
    }
    sendNibble(0x2);
    send(LOW, 0x28);
    send(LOW, 0x0C);
    send(LOW, 0x01);
    delay(2);
    for (const char *letter = "Tenths:"; *letter; letter++)
        send(HIGH, *letter);
}

void loop()
{
    send(LOW, 0xC0);
    send(HIGH, '0' + millis() / 100 % 10);
}
