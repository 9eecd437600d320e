/* simavr's instructions, on which every delay loop rests, against the AVR Instruction Set Manual.
 */
#include <string.h>

#include "avr/probe.h"
#include "base/text.h"

/* Each begins with r24 = 0, r25 = FFh, and X and Z pointing into RAM. */
static const struct {
    const char *code;
    int64_t cycles, longer; /* where the program counter has three bytes */
} CASES[] = {
    {"nop", 1, 0},
    {"add r24, r25; movw r18, r24; swap r18; in r18, 3; wdr", 5, 0},
    {"adiw r24, 1; sbiw r24, 63", 4, 0},
    {"mul r24, r25; muls r24, r25; mulsu r18, r19; fmul r18, r19", 8, 0},
    {"ld r18, X; ld r18, X+; ld r18, -X; ldd r18, Z+3; lds r18, 0x300", 10, 0},
    {"st X, r1; st X+, r1; st -X, r1; std Z+3, r1; sts 0x300, r1", 10, 0},
    {"push r24; pop r24; sbi 0x1E, 0; cbi 0x1E, 0", 8, 0},
    {"lpm; lpm r18, Z; lpm r18, Z+", 9, 0},
    {"rjmp 1f; 1: jmp 2f; 2:", 5, 0},
    {"sez; brne 1f; 1: breq 2f; 2:", 4, 0},
    {"rcall 1f; rjmp 2f; 1: ret; 2:", 3 + 4 + 2, 2},
    {"call 1f; rjmp 2f; 1: reti; 2: cli", 4 + 4 + 2 + 1, 2},
    {"ldi r30, pm_lo8(1f); ldi r31, pm_hi8(1f); icall; rjmp 2f; 1: ret; 2:", 2 + 3 + 4 + 2, 2},
    {"ldi r30, pm_lo8(1f); ldi r31, pm_hi8(1f); ijmp; 1:", 4, 0},
    {"sbrs r24, 0; nop; sbrc r24, 0; nop; cpse r24, r1; nop; sbic 0x1E, 0; nop", 8, 0},
    {"sbrs r25, 0; lds r18, 0x300; cpse r24, r1; sts 0x300, r1; sbic 0x1E, 0; jmp 0", 9, 0},
    {"sbrc r24, 0; call 0", 3, 0},
    /* simavr 1.6 takes these ADIW and SBIW for instructions of two words. */
    {"sbrs r25, 0; adiw r24, 15; rjmp 1f; 1:", 4, 0},
    {"cpse r24, r1; sbiw r30, 0x3C; rjmp 1f; 1:", 4, 0},
    {"sbic 0x1E, 0; adiw r26, 13; rjmp 1f; 1:", 4, 0},
    {"sbrc r25, 0; adiw r24, 14; rjmp 1f; 1:", 5, 0},
};

static void time_instructions(const char *mcu, bool has_long_counter)
{
    static char body[8192];
    strcpy(body, "DDRB = 2;\n");
    for (size_t i = 0; i < COG_COUNT(CASES); i++)
        COG_APPEND(
            body,
            "asm volatile(\"clr r24; ser r25; ldi r27, 3; ldi r31, 3; sbi 3, 1; %s; sbi 3, 1;"
            "clr r1\" ::: \"r18\", \"r24\", \"r25\", \"r26\", \"r27\", \"r30\", \"r31\");\n",
            CASES[i].code);
    /* The assembler's separator is a dollar. */
    for (char *letter = body; *letter; letter++)
        if (letter[0] == ';' && letter[1] != '\n') *letter = '$';
    build_probe(mcu, "", body);
    run_probe(SPI_WIRING);
    const edges_t *edges = marks();
    for (size_t i = 0; i < COG_COUNT(CASES); i++) {
        const int64_t cycles = gap_after(edges, 2 * i) - 2;
        if (cycles != CASES[i].cycles + (has_long_counter ? CASES[i].longer : 0))
            FAIL("%s: %d cycles on the %s", CASES[i].code, (int)cycles, mcu);
    }
}

TEST(instructions_take_their_cycles)
{
    time_instructions("atmega328p", false);
    time_instructions("atmega2560", true);
}

#define SUMS                                                                                       \
    uint32_t sum = 1;                                                                              \
    for (int16_t i = -300; i < 300; i += 7) {                                                      \
        volatile int16_t n = i;                                                                    \
        sum = sum * 69069 + (uint16_t)(n / 16) + (uint16_t)(n % 7) + (uint8_t)((int8_t)n >> 2);    \
        sum ^= (uint32_t)((int64_t)sum * n / 1001) + (uint32_t)(int32_t)((float)n * 2.5F);         \
    }
#define QUOTE(...) #__VA_ARGS__
#define TEXT_OF(...) QUOTE(__VA_ARGS__)

TEST(arithmetic_agrees_with_the_host)
{
    SUMS;
    assert_string_equal(
        probe("", TEXT_OF(SUMS) "say(sum >> 24); say(sum >> 16); say(sum >> 8); say(sum);").out,
        text_of("%02X %02X %02X %02X \n", sum >> 24, sum >> 16 & 255, sum >> 8 & 255, sum & 255));
}

TEST(flash_is_reached_beyond_64_kb_and_wraps_on_small_chips)
{
    build_probe("atmega2560",
                "asm(\".section .fini1 \\n rjmp . - 2 \\n .skip 140000 \\n"
                "far: ldi r24, 0x5A \\n ret \\n .text\"); uint8_t far(void);",
                "extern char far_byte asm(\"far\"); say(far()); uint32_t at = "
                "pgm_get_far_address(far_byte); say(at >> 16);"
                "say(pgm_read_byte_far(at));");
    assert_string_equal(run_probe(SPI_WIRING " --for 1ms").out, "5A 02 8A \n");
    build_probe("atmega88",
                "asm(\".section .fini1 \\n rjmp . - 2 \\n .skip 7000 \\n"
                "far: ldi r24, 0x5A \\n ret \\n .text\"); uint8_t far(void);",
                "say(far());");
    assert_string_equal(run_probe(SPI_WIRING " --for 1ms").out, "5A \n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions_take_their_cycles),
        cmocka_unit_test(arithmetic_agrees_with_the_host),
        cmocka_unit_test(flash_is_reached_beyond_64_kb_and_wraps_on_small_chips),
    };
    return can_run_firmware() ? cmocka_run_group_tests(tests, NULL, NULL) : SKIPPED;
}
