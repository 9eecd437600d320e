/* MI1602D-G on four data lines, paced by the busy flag alone: the only delays are those within a
 * strobe. It holds E high until the flag falls, which it must therefore do in mid-strobe. */
enum { RS_BIT = 1 << 0, RW_BIT = 1 << 1, E_BIT = 1 << 2, RES_BIT = 1 << 3, BUSY = 0x80 };

static void raise(uint8_t control, uint8_t nibble)
{
    DDRD = control & RW_BIT ? 0x00 : 0xF0;
    PORTD = nibble & 0xF0;
    PORTB = RES_BIT | control;
    _delay_us(0.25);
    PORTB |= E_BIT;
    _delay_us(0.75);
}

static void lower()
{
    PORTB &= ~E_BIT;
    _delay_us(0.5);
}

static uint8_t awaitNibble()
{
    raise(RW_BIT, 0);
    while (PIND & BUSY) {
    }
    const uint8_t nibble = PIND & 0xF0;
    lower();
    return nibble;
}

static uint8_t awaitAddress()
{
    const uint8_t high = awaitNibble();
    raise(RW_BIT, 0);
    const uint8_t low = PIND >> 4;
    lower();
    return high | low;
}

static void send(uint8_t control, uint8_t byte)
{
    awaitAddress();
    raise(control, byte);
    lower();
    raise(control, byte << 4);
    lower();
}

static void print(const char *text)
{
    while (*text)
        send(RS_BIT, *text++);
}

void setup()
{
    static const uint8_t start[] = {0x29, 0x14, 0x74, 0x52, 0x6E, 0x28, 0x01, 0x06};
    DDRB = RS_BIT | RW_BIT | E_BIT | RES_BIT;
    _delay_us(150); /* the reset pulse */
    PORTB = RES_BIT;
    awaitNibble();
    raise(0, 0x20);
    lower();
    for (uint8_t byte : start)
        send(0, byte);
    /* Each clear takes 0.76 ms, which gives the follower its 200 ms. */
    for (uint16_t i = 0; i < 300; i++)
        send(0, 0x01);
    print("Busy flag");
    const uint8_t address = awaitAddress();
    send(0, 0xC0);
    print("address ");
    send(RS_BIT, '0' + address);
    send(0, 0x0C);
}

void loop()
{
}
