/* Ports, timers, interrupts and sleep take the cycles that the ATmega328P's datasheet gives. */
#include "avr/probe.h"

enum { MARK_CYCLES = 2, MILLISECOND = 16000 };

TEST(an_edge_comes_as_its_instruction_ends)
{
    probe("",
          "asm volatile(\"ldi r24, 2 \\n out 5, r24 \\n out 5, r1 \\n sbi 5, 1 \\n out 5, r1 \\n"
          "sts 0x25, r24 \\n out 3, r24\" ::: \"r24\"); _delay_ms(10); MARK();");
    static const int64_t gaps[] = {1, 2, 1, 2, 1, 10 * MILLISECOND + MARK_CYCLES};
    for (size_t i = 0; i < COG_COUNT(gaps); i++)
        assert_int_equal(gap_after(marks(), i), gaps[i]);
}

TEST(a_pin_is_read_through_the_synchroniser)
{
    assert_string_equal(
        probe("", "uint8_t a, b; DDRC = 1; asm volatile(\"sbi 8, 0 \\n in %0, 6 \\n in %1, 6\""
                  ": \"=r\"(a), \"=r\"(b)); say(a); say(b);"
                  "PORTC = 0x07; CYCLES(2); say(PINC); asm(\"sbi 6, 1\"); say(PORTC);")
            .out,
        "00 01 07 05 \n");
}

TEST(pins_that_float_make_no_edges)
{
    build_probe("atmega328p", "", "PORTB = 0x25; CYCLES(9); DDRB = 0x25; DDRB = 0; PORTB = 0;");
    run_probe(SPI_WIRING ",CS=PB2,RES=PB0");
    assert_int_equal(edges_of("probe.vcd", COG_PINS_IDLE | COG_PIN_A0, CHANGES)->count, 0);
}

TEST(each_timer_mode_has_its_period)
{
    static const struct {
        const char *setting, *flags;
        int flag;
        int64_t period;
    } cases[] = {
        {"TCCR0B = 2;", "TIFR0", 1, 256L * 8},
        {"TCCR0A = 2; OCR0A = 249; TCCR0B = 3;", "TIFR0", 2, 250L * 64},
        {"TCCR0A = 2; OCR0A = 0; TCCR0B = 5;", "TIFR0", 2, 1024},
        {"TCCR0A = 1; TCCR0B = 2;", "TIFR0", 1, 510L * 8},
        {"TCCR2A = 3; TCCR2B = 3;", "TIFR2", 4, 256L * 32},
        {"TCCR2A = 1; OCR2A = 100; TCCR2B = 8 + 5;", "TIFR2", 1, 200L * 128},
        {"TCCR1B = 1;", "TIFR1", 1, 65536},
        {"OCR1A = 15624; TCCR1B = 8 + 2;", "TIFR1", 2, 15625L * 8},
        {"TCCR1A = 3; TCCR1B = 1;", "TIFR1", 1, 2046},
        {"TCCR1B = 0x10; ICR1 = 1000; TCCR1B = 0x12;", "TIFR1", 1, 2000L * 8},
        {"TCCR1A = 2; TCCR1B = 0x18; ICR1 = 39999; TCCR1B = 0x19;", "TIFR1", 0x20, 40000},
        {"ASSR = 0x20; TCCR2B = 1;", "TIFR2", 1, 256L * 16000000 / 32768},
    };
    for (size_t i = 0; i < COG_COUNT(cases); i++) {
        probe("",
              text_of("%s for (uint8_t i = 0; i < 13; i++) { %s = 0xFF; AWAIT(%s & %d); MARK(); }",
                      cases[i].setting, cases[i].flags, cases[i].flags, cases[i].flag));
        const edges_t *edges = marks();
        assert_int_equal(edges->count, 13);
        /* The loop looks every three cycles. */
        assert_near((double)(edges->cycles[12] - edges->cycles[2]), 10.0 * (double)cases[i].period,
                    3);
    }
}

TEST(a_timer_counts_on_from_what_was_written)
{
    probe("", "TCNT1 = 65536 - 5000; MARK(); TCCR1B = 1; AWAIT(TIFR1 & 1); MARK();"
              "TCCR1B = 0; TCNT1 = 0; TCCR1B = 1; CYCLES(3000); TCCR1B = 0; CYCLES(9000); MARK();"
              "TCCR1B = 1; AWAIT(TCNT1 >= 4000); MARK();");
    assert_near((double)gap_after(marks(), 0), 5000 + 8, 4);
    assert_near((double)gap_after(marks(), 2), 1000 + 12, 10);
}

TEST(an_interrupt_takes_four_cycles_and_waits_for_one_instruction)
{
    /* The flag is up before the interrupt is enabled. */
    probe("ISR(TIMER0_OVF_vect, ISR_NAKED) { MARK(); reti(); }",
          "TCCR0B = 1; CYCLES(300); TCCR0B = 0; TIMSK0 = 1; sei(); MARK(); MARK(); cli();");
    enum { ENTRY = 4, JMP = 3, RETI = 4 };
    assert_int_equal(marks()->count, 3);
    assert_int_equal(gap_after(marks(), 0), ENTRY + JMP + MARK_CYCLES);
    assert_int_equal(gap_after(marks(), 1), RETI + MARK_CYCLES);
}

TEST(the_lower_vector_comes_first_and_sbi_clears_one_flag)
{
    assert_string_equal(
        probe("ISR(TIMER0_OVF_vect) { say(16); } ISR(TIMER0_COMPB_vect) { say(15); }"
              "ISR(TIMER0_COMPA_vect) { say(14); }",
              "TCCR0B = 1; CYCLES(600); TCCR0B = 0; asm(\"sbi 0x15, 2\"); TIMSK0 = 7; sei(); "
              "CYCLES(9);")
            .out,
        "0E 10 \n");
}

TEST(idle_sleep_ends_with_the_interrupt)
{
    probe("EMPTY_INTERRUPT(TIMER1_COMPA_vect);",
          "OCR1A = 9999; TCCR1B = 9; TIMSK1 = 2; sei(); MARK(); sleep_cpu(); MARK();"
          "for (uint8_t i = 0; i < 3; i++) { sleep_mode(); MARK(); }");
    assert_int_equal(gap_after(marks(), 0), 1 + MARK_CYCLES); /* SE is not set */
    assert_int_equal(gap_after(marks(), 2), 10000);
    assert_int_equal(gap_after(marks(), 3), 10000);
}

TEST(power_down_stops_the_timers_until_a_pin_changes)
{
    build_probe("atmega328p", "EMPTY_INTERRUPT(PCINT1_vect); EMPTY_INTERRUPT(TIMER1_OVF_vect);",
                "DDRB = 2; PCMSK1 = 8; PCICR = 2; TCCR1B = 5; TIMSK1 = 1; sei();"
                "set_sleep_mode(SLEEP_MODE_PWR_DOWN); sleep_mode(); MARK(); sleep_mode(); MARK();"
                "say(TCNT1);");
    assert_string_equal(run_probe(SPI_WIRING " --press PC2@1s+1s --press PC3@3600s+2s").out,
                        "00 \n");
    assert_near((double)marks()->cycles[0], 3600.0 * 16000000, 40);
    assert_near((double)gap_after(marks(), 0), 2.0 * 16000000, 1);
}

TEST(external_interrupts_sense_edges_and_levels)
{
    static const char *const counts[] = {"0A \n", "02 \n", "01 \n", "01 \n"};
    for (int sense = 0; sense < 4; sense++) {
        build_probe("atmega328p", "uint8_t n; ISR(INT1_vect) { n++; _delay_us(99); }",
                    text_of("EICRA = %d; EIMSK = 2; sei(); _delay_ms(3); cli(); "
                            "say(*(volatile uint8_t *)&n);",
                            sense << 2));
        assert_string_equal(run_probe(SPI_WIRING " --press PD3@1ms+1ms").out, counts[sense]);
    }
}

TEST(the_mega_has_all_three_pin_change_interrupts)
{
    build_probe("atmega2560", "ISR(PCINT1_vect) { say(1); } ISR(PCINT2_vect) { say(2); }",
                "PCMSK1 = 4; PCMSK2 = 0x80; PCICR = 6; sei(); _delay_ms(5);");
    assert_string_equal(run_probe(SPI_WIRING " --press PK7@1ms+1s --press PJ0@2ms+1ms "
                                             "--press PJ1@4ms+1s")
                            .out,
                        "02 01 \n");
}

TEST(the_watchdog_wakes_and_resets)
{
    const result_t result =
        probe("EMPTY_INTERRUPT(WDT_vect);",
              "uint8_t cause = MCUSR; MCUSR = 0; wdt_disable(); PORTB = 0; say(cause);"
              "if (cause & 8) return 0; CYCLES(999);"
              "WDTCSR = 0x18; WDTCSR = 0x41; sei(); MARK(); set_sleep_mode(SLEEP_MODE_PWR_DOWN);"
              "sleep_mode(); MARK(); wdt_enable(WDTO_15MS); _delay_ms(10); wdt_reset(); MARK();"
              "for (;;);");
    assert_string_equal(result.out, "01 08 \n");
    assert_contains(result.err, "the watchdog resets the chip");
    /* 4096 and 2048 cycles of 128 kHz. */
    assert_near((double)gap_after(marks(), 0), 32 * MILLISECOND, 40);
    assert_near((double)gap_after(marks(), 2), 16 * MILLISECOND, 400);
}

TEST(the_clock_prescaler_slows_everything)
{
    probe("", "clock_prescale_set(clock_div_8); MARK(); CYCLES(100); MARK();"
              "CLKPR = 0; CYCLES(9); MARK(); MARK();");
    assert_int_equal(gap_after(marks(), 0), 8 * (100 + MARK_CYCLES));
    assert_int_equal(gap_after(marks(), 2), 8 * MARK_CYCLES);
}

TEST(an_odd_clock_does_not_drift)
{
    build_probe("atmega328p", "", "DDRB = 2; MARK(); CYCLES(7372800 - 2); MARK();");
    run_probe(SPI_WIRING " --freq 7.3728MHz");
    assert_int_equal(gap_after(marks(), 0), 1000 * MILLISECOND);
}

TEST(the_eeprom_and_the_adc_take_their_time)
{
    const result_t result =
        probe("uint8_t EEMEM cells[] = {0x12, 0x34};",
              "MARK(); eeprom_write_byte(cells, 0x56); eeprom_busy_wait(); MARK();"
              "ADCSRA = 0xC7; AWAIT(!(ADCSRA & 0x40)); MARK(); ADCSRA = 0xD7; AWAIT(ADCSRA & "
              "0x10); MARK();"
              "for (uint8_t i = 0; i < 3; i++) say(eeprom_read_byte(cells + i));");
    assert_string_equal(result.out, "56 34 FF \n");
    assert_near((double)gap_after(marks(), 0), 3.4 * MILLISECOND, 50);
    assert_near((double)gap_after(marks(), 1), 25 * 128, 15);
    assert_near((double)gap_after(marks(), 2), 13 * 128, 15);
}

/* A program that needs a timer's interrupt, sleep, a port, and the SPI where there is one. */
TEST(every_family_runs)
{
    static const char *const mcus[] = {"atmega48",   "atmega168p", "atmega324p", "atmega1284p",
                                       "atmega1280", "atmega1281", "atmega32u4", "atmega8",
                                       "atmega16",   "atmega32",   "atmega128",  "attiny13",
                                       "attiny85",   "attiny84",   "attiny2313"};
    for (size_t i = 0; i < COG_COUNT(mcus); i++) {
        build_probe(mcus[i],
                    "#ifndef TCCR0B\n#define TCCR0B TCCR0\n#endif\n"
                    "#ifdef SPCR0\n#define SPCR SPCR0\n#define SPDR SPDR0\n#endif\n"
                    "#ifndef TIMSK0\n#define TIMSK0 TIMSK\n#endif\n"
                    "#ifdef TIM0_OVF_vect\n#define VECTOR TIM0_OVF_vect\n"
                    "#else\n#define VECTOR TIMER0_OVF_vect\n#endif\nEMPTY_INTERRUPT(VECTOR);",
                    "DDRB = 0xFF; TCCR0B = 2; TIMSK0 = 1 << TOIE0; sei();"
                    "for (uint8_t i = 0; i < 2; i++) { sleep_mode(); PORTB ^= 1; }\n"
                    "#ifdef SPCR\nSPCR = 0x50; SPDR = 0xAF;\n#endif\n");
        const bool is_tiny = mcus[i][2] == 't';
        const result_t result =
            run_probe(is_tiny ? "-m MI12864H-G-5 --pins A0=PB0,SCL=PB1,SI=PB2"
                              : "-m MI12864H-G-5 --pins A0=PB0,SCL=SCK,SI=MOSI");
        assert_string_equal(result.out, "");
        assert_lacks(result.err, "cogemu:");
        assert_int_equal(gap_after(marks(), 0), 256 * 8);
        assert_string_equal(
            text_of("%s %s", mcus[i], output_of("cogemu decode probe.vcd --format bytes")),
            text_of("%s %s", mcus[i], is_tiny ? "" : "C AF\n"));
    }
}

TEST(a_run_without_a_limit_ends_when_nothing_more_can_happen)
{
    assert_lacks(probe("", "TCCR0B = 1; sei(); for (;;);").err, "stopped the firmware");
    assert_lacks(probe("", "sleep_mode(); MARK();").err, "stopped the firmware");
    assert_int_equal(marks()->count, 0);
    assert_contains(
        probe("EMPTY_INTERRUPT(INT0_vect);", "EICRA = 2; EIMSK = 1; sei(); for (;;);").err,
        "stopped the firmware after 5 s");
    assert_contains(run_probe(SPI_WIRING " --press PD2@1s+1s").err,
                    "stopped the firmware after 7 s");
    assert_lacks(run_probe(SPI_WIRING " --for 100000s").err, "stopped the firmware");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edge_comes_as_its_instruction_ends),
        cmocka_unit_test(a_pin_is_read_through_the_synchroniser),
        cmocka_unit_test(pins_that_float_make_no_edges),
        cmocka_unit_test(each_timer_mode_has_its_period),
        cmocka_unit_test(a_timer_counts_on_from_what_was_written),
        cmocka_unit_test(an_interrupt_takes_four_cycles_and_waits_for_one_instruction),
        cmocka_unit_test(the_lower_vector_comes_first_and_sbi_clears_one_flag),
        cmocka_unit_test(idle_sleep_ends_with_the_interrupt),
        cmocka_unit_test(power_down_stops_the_timers_until_a_pin_changes),
        cmocka_unit_test(external_interrupts_sense_edges_and_levels),
        cmocka_unit_test(the_mega_has_all_three_pin_change_interrupts),
        cmocka_unit_test(the_watchdog_wakes_and_resets),
        cmocka_unit_test(the_clock_prescaler_slows_everything),
        cmocka_unit_test(an_odd_clock_does_not_drift),
        cmocka_unit_test(the_eeprom_and_the_adc_take_their_time),
        cmocka_unit_test(every_family_runs),
        cmocka_unit_test(a_run_without_a_limit_ends_when_nothing_more_can_happen),
    };
    return can_run_firmware() ? cmocka_run_group_tests(tests, NULL, NULL) : SKIPPED;
}
