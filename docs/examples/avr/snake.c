/* Snake, for an Arduino Uno (ATmega328P at 16 MHz) and the MI12864H-G-5 on its SPI.
 * ../../firmware.md has the commands that build and run it.
 *
 *     Module   CS  A0  RES  SCL  SI        Button   up  down  left  right  ok
 *     Uno      10   9    8   13  11        Uno       2     3     4      5   6
 *
 * The module runs on 3 V, so a real Uno needs level shifters on those five lines.
 */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <string.h>
#include <util/delay.h>

enum { RES = 1 << PB0, A0 = 1 << PB1, CS = 1 << PB2, SI = 1 << PB3, SCL = 1 << PB5 };
enum { UP = 1 << PD2, DOWN = 1 << PD3, LEFT = 1 << PD4, RIGHT = 1 << PD5, OK = 1 << PD6 };
enum { WIDTH = 128, PAGES = 8 };
enum { CELL = 5, COLUMNS = 24, ROWS = 10, FIELD_X = 4, FIELD_Y = 12 };
enum { TICKS_PER_MOVE = 15, LONGEST = COLUMNS * ROWS };

typedef struct {
    int8_t x, y;
} cell_t;

static uint8_t screen[PAGES][WIDTH];
static cell_t snake[LONGEST]; /* the head first */
static uint8_t length, score;
static cell_t apple;

/* The display */

static void send(uint8_t byte)
{
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
}

static void command(uint8_t byte)
{
    PORTB &= ~(A0 | CS);
    send(byte);
    PORTB |= CS;
}

static void show(void)
{
    for (int16_t page = 0; page < PAGES; page++) {
        command(0xB0 | page);
        command(0x10);
        command(0x00);
        PORTB = (PORTB | A0) & ~CS;
        for (int16_t x = 0; x < WIDTH; x++)
            send(screen[page][x]);
        PORTB |= CS;
    }
}

static void start_display(void)
{
    /* Bias, directions, start line, 5x booster, V0 of 12.05 V, supplies on. */
    static const uint8_t settings[] = {0xA2, 0xA0, 0xC8, 0x40, 0xF8, 0x01, 0x27, 0x81, 0x2C, 0x2F};
    PORTB = CS;
    DDRB = RES | A0 | CS | SI | SCL;
    SPCR = 1 << SPE | 1 << MSTR; /* mode 0, 4 MHz */
    _delay_ms(1);
    PORTB |= RES;
    _delay_ms(1);
    for (size_t i = 0; i < sizeof settings; i++)
        command(settings[i]);
    show();
    command(0xAF);
}

/* Drawing */

static void fill(uint8_t left, uint8_t top, uint8_t width, uint8_t height, bool is_dark)
{
    for (uint8_t y = top; y < top + height; y++) {
        const uint8_t bit = 1 << y % 8;
        for (uint8_t x = left; x < left + width; x++)
            screen[y / 8][x] = is_dark ? screen[y / 8][x] | bit : screen[y / 8][x] & ~bit;
    }
}

static void frame(uint8_t left, uint8_t top, uint8_t width, uint8_t height)
{
    fill(left, top, width, 1, true);
    fill(left, top + height - 1, width, 1, true);
    fill(left, top, 1, height, true);
    fill(left + width - 1, top, 1, height, true);
}

/* Five columns a letter, with the top dot in bit 0. */
static const char LETTERS[] = "0123456789AEGKMNOPRSV";
static const uint8_t GLYPHS[][5] PROGMEM = {
    {0x3E, 0x41, 0x41, 0x41, 0x3E}, {0x44, 0x42, 0x7F, 0x40, 0x40}, {0x72, 0x49, 0x49, 0x49, 0x46},
    {0x41, 0x49, 0x49, 0x49, 0x36}, {0x0F, 0x08, 0x08, 0x08, 0x7F}, {0x4F, 0x49, 0x49, 0x49, 0x31},
    {0x3E, 0x49, 0x49, 0x49, 0x30}, {0x01, 0x01, 0x79, 0x05, 0x03}, {0x36, 0x49, 0x49, 0x49, 0x36},
    {0x06, 0x49, 0x49, 0x49, 0x3E}, {0x7E, 0x09, 0x09, 0x09, 0x7E}, {0x7F, 0x49, 0x49, 0x49, 0x41},
    {0x3E, 0x41, 0x41, 0x49, 0x79}, {0x7F, 0x08, 0x08, 0x14, 0x63}, {0x7F, 0x02, 0x04, 0x02, 0x7F},
    {0x7F, 0x02, 0x04, 0x08, 0x7F}, {0x3E, 0x41, 0x41, 0x41, 0x3E}, {0x7F, 0x09, 0x09, 0x09, 0x06},
    {0x7F, 0x09, 0x09, 0x09, 0x76}, {0x46, 0x49, 0x49, 0x49, 0x31}, {0x0F, 0x30, 0x40, 0x30, 0x0F},
};

static void print(uint8_t left, uint8_t top, uint8_t scale, const char *text)
{
    for (; *text; text++, left += 6 * scale) {
        const char *letter = strchr(LETTERS, *text);
        for (uint8_t x = 0; letter && x < 5; x++) {
            const uint8_t column = pgm_read_byte(&GLYPHS[letter - LETTERS][x]);
            for (uint8_t y = 0; y < 7; y++)
                if (column >> y & 1) fill(left + x * scale, top + y * scale, scale, scale, true);
        }
    }
}

static void draw_title(void)
{
    memset(screen, 0, sizeof screen);
    frame(0, 0, WIDTH, 64);
    print(20, 8, 3, "SNAKE");
    for (uint8_t i = 0; i < 14; i++)
        fill(22 + CELL * i, i % 6 < 3 ? 34 : 37, 4, 4, true);
    frame(102, 34, 4, 4);
    print(40, 49, 1, "PRESS OK");
}

static char last_digit(uint8_t number)
{
    return (char)('0' + number % 10);
}

static void draw_game(void)
{
    const char digits[] = {last_digit(score / 100), last_digit(score / 10), last_digit(score),
                           '\0'};
    memset(screen, 0, sizeof screen);
    print(2, 1, 1, "SNAKE");
    print(108, 1, 1, digits);
    frame(FIELD_X - 2, FIELD_Y - 2, COLUMNS * CELL + 3, ROWS * CELL + 3);
    frame(FIELD_X + CELL * apple.x, FIELD_Y + CELL * apple.y, 4, 4);
    for (uint8_t i = 0; i < length; i++)
        fill(FIELD_X + CELL * snake[i].x, FIELD_Y + CELL * snake[i].y, 4, 4, true);
}

static void draw_game_over(void)
{
    fill(31, 27, 66, 17, false);
    frame(32, 28, 64, 15);
    print(38, 32, 1, "GAME OVER");
}

/* Time and buttons */

EMPTY_INTERRUPT(TIMER1_COMPA_vect);

static void start_ticks(void)
{
    PORTD = UP | DOWN | LEFT | RIGHT | OK; /* pull-ups */
    OCR1A = F_CPU / 64 / 100 - 1;
    TCCR1B = 1 << WGM12 | 1 << CS11 | 1 << CS10;
    TIMSK1 = 1 << OCIE1A;
    sei();
}

/* Sleeps until the next hundredth of a second. Returns the buttons that have gone down since. */
static uint8_t tick(void)
{
    static uint8_t held;
    sleep_mode();
    const uint8_t before = held;
    held = ~PIND & (UP | DOWN | LEFT | RIGHT | OK);
    return held & ~before;
}

static void await_ok(void)
{
    while (!(tick() & OK)) {
    }
}

/* The game */

static bool is_on_snake(cell_t cell)
{
    for (uint8_t i = 0; i < length; i++)
        if (snake[i].x == cell.x && snake[i].y == cell.y) return true;
    return false;
}

static cell_t cell_at(int16_t x, int16_t y)
{
    return (cell_t){(int8_t)x, (int8_t)y};
}

static void drop_apple(void)
{
    static uint8_t place = 180;
    do {
        place = (place + 127) % LONGEST; /* this visits every cell in turn */
        apple = cell_at(place % COLUMNS, place / COLUMNS);
    } while (is_on_snake(apple));
}

static cell_t steer(cell_t heading)
{
    cell_t next = heading;
    for (int16_t i = 0; i < TICKS_PER_MOVE; i++) {
        const uint8_t pressed = tick();
        if (heading.y == 0 && (pressed & (UP | DOWN))) next = (cell_t){0, pressed & UP ? -1 : 1};
        if (heading.x == 0 && (pressed & (LEFT | RIGHT)))
            next = (cell_t){pressed & LEFT ? -1 : 1, 0};
    }
    return next;
}

static void play(void)
{
    cell_t heading = {1, 0};
    uint8_t growth = 0;
    score = 0;
    for (length = 0; length < 6; length++)
        snake[length] = cell_at(8 - length, 5);
    apple = (cell_t){13, 5};
    while (length < LONGEST - 1) {
        draw_game();
        show();
        heading = steer(heading);
        const cell_t head = cell_at(snake[0].x + heading.x, snake[0].y + heading.y);
        if (head.x < 0 || head.x >= COLUMNS || head.y < 0 || head.y >= ROWS || is_on_snake(head))
            return;
        memmove(snake + 1, snake, length * sizeof *snake);
        snake[0] = head;
        if (growth > 0) {
            growth--;
            length++;
        }
        if (head.x == apple.x && head.y == apple.y) {
            score++;
            growth += 3;
            drop_apple();
        }
    }
}

int main(void)
{
    draw_title();
    start_display();
    start_ticks();
    for (;;) {
        await_ok();
        play();
        draw_game_over();
        show();
    }
}
