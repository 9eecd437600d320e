/* Traffic that other people's drivers and hardware made. The expected screens are the drivers' own
 * frame buffers and what their programs printed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/shell.h"

#define DRIVERS SHARED_DIR "/drivers/"
#define CAPTURES SHARED_DIR "/captures/"

/* The rectangle "x0,y0,x1,y1" of a plain PBM that has a row a line. */
static const char *cropped(const char *path, char *box)
{
    long ends[4];
    for (size_t i = 0; i < 4; i++)
        ends[i] = strtol(box + (i > 0), &box, 10);
    return text_of("%s", output_of("sed -n '%ld,%ldp' '%s' | cut -c%ld-%ld", ends[1] + 3,
                                   ends[3] + 3, path, ends[0] + 1, ends[2] + 1));
}

static void replay_case(char *const fields[5], const char *options)
{
    const char *out = text_of("out%s", strrchr(fields[3], '.'));
    const char *expected = text_of(DRIVERS "%s", fields[3]);
    output_of("cogemu render '" DRIVERS "%s' -m %s %s -o %s", fields[0], fields[1], options, out);
    if (strcmp(fields[4], "all") == 0)
        output_of("cmp %s '%s'", out, expected);
    else
        assert_string_equal(cropped(out, fields[4]), cropped(expected, fields[4]));
}

TEST(every_driver_gives_its_own_picture)
{
    static char table[1 << 14];
    (void)snprintf(table, sizeof table, "%s", read_file(DRIVERS "cases.tsv", NULL));
    size_t count = 0;
    char *fields[5];
    for (char *word = strtok(strchr(table, '\n'), "\t\n"); word; word = strtok(NULL, "\t\n")) {
        fields[count++ % 5] = word;
        if (count % 5 != 0) continue;
        replay_case(fields, text_of("--bus %s", fields[2]));
        replay_case(fields, "");
    }
    assert_true(count / 5 >= 12);
}

static const char *screen_of(const char *name)
{
    return output_of("cogemu render '" CAPTURES "hd44780-%s.sr' -m HD44780-1602", name);
}

TEST(hd44780_captures_give_their_screens)
{
    assert_string_equal(screen_of("cursor"), "hello, world!   \n                \n");
    assert_string_equal(screen_of("customcharacter"), "I ⓪ Arduino! ①  \n    ③           \n");
    assert_string_equal(screen_of("scroll"), "d!              \n                \n");
    /* Its second line goes to an address that no datasheet defines. */
    assert_memory_equal(screen_of("reset-init-hello"), "Hello LCD       \n", 17);
}

TEST(spi_bytes_equal_those_of_two_other_decoders)
{
    output_of("cogemu decode '" CAPTURES "ssd1306-spi.sr' -m MI12864H-G-5 --format bytes | "
              "cmp - '" CAPTURES "ssd1306-spi.bytes'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_driver_gives_its_own_picture),
        cmocka_unit_test(hd44780_captures_give_their_screens),
        cmocka_unit_test(spi_bytes_equal_those_of_two_other_decoders),
    };
    return has_shared() ? cmocka_run_group_tests(tests, NULL, NULL) : SKIPPED;
}
