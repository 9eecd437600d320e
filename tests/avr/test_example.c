/* The commands of docs/firmware.md, as they stand there. */
#include "avr/probe.h"

TEST(the_game_is_built_played_and_filmed)
{
    output_of("ln -s '%s/docs' docs; awk '/^```/ { on = /sh/; next } on' docs/firmware.md >all.sh",
              SOURCE_DIR);
    const result_t result = run("sed 's/-o game.gif/& --record game.vcd/' all.sh | sh -e");
    assert_string_equal(result.err, "");
    assert_int_equal(result.status, 0);
    assert_memory_equal(read_file("game.gif", NULL), "GIF89a", 6);
    output_of("cogemu check game.vcd --strict");

    /* 51 moves of 150 ms after OK, the snake has eaten four apples and grown by 3, 3, 3 and 2. It
     * has come down column 2 and along row 8, and is going up column 9. */
    output_of("cogemu render game.vcd --at 9.22s -o game.pbm");
    const char *dots = output_of("tail -n +3 game.pbm | tr -cd 01");
    for (uint32_t row = 0; row < 10; row++)
        for (uint32_t column = 0; column < 24; column++) {
            const bool is_snake = (column == 2 && row >= 6 && row <= 8) ||
                                  (row == 8 && column >= 2 && column <= 9) ||
                                  (column == 9 && row >= 1 && row <= 8);
            assert_int_equal(dots[(13 + 5 * row) * 128 + 5 + 5 * column] == '1', is_snake);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_game_is_built_played_and_filmed)};
    return can_run_firmware() ? cmocka_run_group_tests(tests, NULL, NULL) : SKIPPED;
}
