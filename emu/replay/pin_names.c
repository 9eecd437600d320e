#include "replay/pin_names.h"

#include <string.h>

#include "base/text.h"
#include "cogemu/cogemu.h"

enum { KEY_SIZE = 64, MOST_WORDS = 12 };

/* Other names are in lower case, without punctuation, and have a space on either side. */
static const struct {
    const char *name;
    uint32_t pins;
    const char *other_names;
} ROLES[COG_ROLE_COUNT] = {
    {"D0", 0x01, " d0 db0 data0 "},
    {"D1", 0x02, " d1 db1 data1 "},
    {"D2", 0x04, " d2 db2 data2 "},
    {"D3", 0x08, " d3 db3 data3 "},
    {"D4", 0x10, " d4 db4 data4 "},
    {"D5", 0x20, " d5 db5 data5 "},
    {"D6", 0x40, " d6 db6 data6 "},
    {"D7", 0x80, " d7 db7 data7 "},
    {"CS", COG_PIN_CS, " cs csb cs1 cs1b csn ncs xcs csx ss nss ssn ssel ce sce chipselect "},
    {"A0", COG_PIN_A0, " a0 ao rs dc cd dcx dcn di dnc "},
    {"RES", COG_PIN_RES,
     " res rst reset resb rstb resetb resn rstn resetn nres nrst nreset xres xreset resx rse "},
    {"SCL", COG_PIN_SCL, " scl sck sclk clk clock "},
    {"SI", COG_PIN_SI, " si sid mosi sdi din sdin copi pico "},
    {"SDA", COG_PIN_SDA, " sda "},
    {"E", COG_PIN_E, " e en enable erd "},
    {"RW", COG_PIN_RW, " rw rnw rwr "},
    {"WR", COG_PIN_WR, " wr nwr wrb wrn wrx "},
    {"RD", COG_PIN_RD, " rd nrd rdb rdn rdx "},
    {"DATA", COG_PIN_DATA, " data d db "},
};

static const char GENERIC_NAMES[] = " clk clock rst reset rstn resetn nrst en enable d data di ";
static const char DISPLAY_WORDS[] = " lcd glcd lcm disp display cog oled ";
/* That mark a signal as active low, or as a port of a design. */
static const char ENDINGS[] = " n b l o i out pin ";

typedef struct {
    char text[KEY_SIZE]; /* the letters and digits, in lower case */
    size_t starts[MOST_WORDS + 1];
    size_t count;
} words_t;

static bool split(const char *name, words_t *words)
{
    size_t length = 0;
    bool is_in_word = false;
    *words = (words_t){.count = 0};
    for (; *name; name++) {
        const char lower = (char)(*name >= 'A' && *name <= 'Z' ? *name | 0x20 : *name);
        const bool is_part = cog_is_digit(lower) || (lower >= 'a' && lower <= 'z');
        if (length == KEY_SIZE - 1 || words->count == MOST_WORDS) return false;
        if (is_part && !is_in_word) words->starts[words->count++] = length;
        if (is_part) words->text[length++] = lower;
        is_in_word = is_part;
    }
    words->starts[words->count] = length;
    return true;
}

/* Whether the words from `first` up to `end`, run together, are in a list. */
static bool is_listed(const char *list, const words_t *words, size_t first, size_t end)
{
    char key[KEY_SIZE + 2] = "";
    const size_t start = words->starts[first];
    COG_APPEND(key, " %.*s ", (int)(words->starts[end] - start), words->text + start);
    return strstr(list, key) != NULL;
}

static bool find_role(const words_t *words, size_t first, size_t end, cog_role_t *role)
{
    for (*role = 0; *role < COG_ROLE_COUNT; ++*role)
        if (is_listed(ROLES[*role].other_names, words, first, end)) return true;
    return false;
}

static cog_match_t grade(const words_t *words, size_t first, size_t end)
{
    for (size_t i = 0; i < first; i++)
        if (is_listed(DISPLAY_WORDS, words, i, i + 1)) return COG_MATCH_DISPLAY;
    if (first > 0) return COG_MATCH_PART;
    return is_listed(GENERIC_NAMES, words, first, end) ? COG_MATCH_GENERIC : COG_MATCH_WHOLE;
}

/* The longest tail of the name that is a pin's name, with or without an ending. */
cog_match_t cog_role_of_name(const char *name, cog_role_t *role)
{
    words_t words;
    if (!split(cog_leaf_name(name), &words)) return COG_MATCH_NONE;
    size_t stem = words.count;
    while (stem > 1 && is_listed(ENDINGS, &words, stem - 1, stem))
        stem--;
    for (size_t first = 0; first < stem; first++)
        for (size_t end = words.count; end >= stem; end--)
            if (find_role(&words, first, end, role)) return grade(&words, first, end);
    return COG_MATCH_NONE;
}

const char *cog_role_name(cog_role_t role)
{
    return ROLES[role].name;
}

uint32_t cog_role_pins(cog_role_t role)
{
    return ROLES[role].pins;
}

const char *cog_leaf_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && dot[1] ? dot + 1 : name;
}
