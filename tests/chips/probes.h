/* What the tests of several chips look at. Our own guesses are asserted only under the word
 * "choice"; every other expected value is a datasheet's. */
#ifndef TESTS_CHIPS_PROBES_H
#define TESTS_CHIPS_PROBES_H

#include <math.h>

#include "base/text.h"
#include "support/rig.h"
#include "support/shell.h"

/* A sed script that wires these outputs to the glass, from the left and from the top. */
#define WIRED(columns, rows)                                                                       \
    "s/^  columns:.*/  columns: [" columns "]/;s/^  rows:.*/  rows: [" rows "]/;"                  \
    "s/viewing_area_mm:.*/viewing_area_mm: [90, 90]/\n"
/* And one that adds a key to the supply. */
#define SUPPLY(entry) "s/^supply:/&\\n  " entry "/\n"

/* Every dot that is not off, row by row, as "x,y x,y". A grey one is "x,y=level". */
static inline const char *lit_dots(cog_view_t view)
{
    static cog_dots_t dots;
    char list[512] = "";
    cog_view_dots(rig.module, view, &dots);
    for (uint32_t i = 0; i < dots.width * dots.height; i++) {
        const long level = lroundf(dots.level[i] * 3);
        if (level > 0)
            COG_APPEND(list, "%s%u,%u", *list ? " " : "", i % dots.width, i / dots.width);
        if (level == 1 || level == 2) COG_APPEND(list, "=%ld", level);
    }
    return text_of("%s", list);
}

#define assert_pixels(expected) assert_string_equal(lit_dots(COG_VIEW_PIXELS), expected)
#define assert_ram(expected) assert_string_equal(lit_dots(COG_VIEW_RAM), expected)

static inline uint32_t pixels_at_level(long level)
{
    static cog_dots_t dots;
    cog_view_dots(rig.module, COG_VIEW_PIXELS, &dots);
    uint32_t count = 0;
    for (uint32_t i = 0; i < dots.width * dots.height; i++)
        count += lroundf(dots.level[i] * 3) == level;
    return count;
}

/* Counted over 100 s, so good to 0.01 Hz. */
static inline double frame_hz(void)
{
    const uint64_t before = rig.chip->scan.frame;
    rig_send("wait 100s");
    return (double)(rig.chip->scan.frame - before) / 100;
}

static inline cog_drive_t drive_after(const char *commands)
{
    rig_send("cmd %s", commands);
    return cog_chip_drive(rig.chip);
}

static inline const char *reads_of(const char *statements)
{
    rig_send("%s", statements);
    return rig.reads;
}

#endif
