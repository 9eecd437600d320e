/* The declarations of a value change dump: its time unit and its channels. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/quantity.h"
#include "base/text.h"
#include "formats/vcd.h"

enum { MOST_SCOPES = 128 };

typedef struct {
    char path[COG_MAX_CHANNEL_NAME];
    size_t lengths[MOST_SCOPES]; /* of the path, before each scope that is open */
    size_t depth;
} scopes_t;

static void close_reader(cog_capture_t *capture)
{
    cog_vcd_t *vcd = capture->reader;
    for (size_t i = 0; i < vcd->signal_count; i++)
        free(vcd->signals[i].code);
    free(vcd->signals);
    free(vcd);
}

/* Cuts the first word off `*text`. */
static char *take_word(char **text)
{
    char *word = *text;
    *text += strcspn(word, " ");
    if (**text) *(*text)++ = '\0';
    return word;
}

static bool take_timescale(cog_vcd_t *vcd, const char *text, cog_error_t *error)
{
    double femtoseconds = 0;
    if (cog_ends_with(text, "fs") && cog_parse_number(text, "fs", &femtoseconds) &&
        femtoseconds >= 1 && femtoseconds < 1000) {
        vcd->tick_hz = (int64_t)(1e15 / femtoseconds);
        return true;
    }
    return (cog_parse_time(text, &vcd->tick_ps) && vcd->tick_ps > 0) ||
           COG_VCD_FAIL(vcd, error, "$timescale '%.40s' is not a time such as 10 ns", text);
}

static bool enter_scope(cog_vcd_t *vcd, scopes_t *scopes, char *text, cog_error_t *error)
{
    if (scopes->depth == MOST_SCOPES)
        return COG_VCD_FAIL(vcd, error, "scopes nest deeper than the limit of %d", MOST_SCOPES);
    scopes->lengths[scopes->depth++] = strlen(scopes->path);
    (void)take_word(&text);
    COG_APPEND(scopes->path, "%s.", text);
    return true;
}

/* "wire 8 ! d [7:0]". A vector's range is dropped, and the index of a single bit is kept. */
static bool take_variable(cog_capture_t *capture, const scopes_t *scopes, char *text,
                          cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    const char *type = take_word(&text);
    const char *width_text = take_word(&text);
    const char *code = take_word(&text);
    uint32_t width = 0;
    if (!*text || !cog_parse_count(width_text, UINT32_MAX, &width))
        return COG_VCD_FAIL(vcd, error, "a $var needs a type, a width, an identifier and a name");
    if (strncasecmp(type, "real", 4) == 0 || strcasecmp(type, "string") == 0) width = 0;

    char *index = strrchr(text, '[');
    if (index == text) index = NULL;
    if (index) *index++ = '\0';
    char name[COG_MAX_CHANNEL_NAME] = "";
    COG_APPEND(name, "%s%s", scopes->path, cog_trim(text));
    if (index && !strchr(index, ':')) COG_APPEND(name, "[%s", index);
    if (strlen(name) == sizeof name - 1)
        return COG_VCD_FAIL(vcd, error, "a name with its scopes is past the limit of %d bytes",
                            COG_MAX_CHANNEL_NAME);

    cog_vcd_signal_t *signals =
        cog_grow(vcd->signals, vcd->signal_count, &vcd->signal_room, sizeof *signals, error);
    if (!signals) return false;
    vcd->signals = signals;
    signals[vcd->signal_count] = (cog_vcd_signal_t){.code = cog_copy_string(code, error),
                                                    .channel = (uint32_t)capture->channel_count};
    return signals[vcd->signal_count++].code &&
           cog_capture_add_channel(capture, name, width, 0, error);
}

/* Leaves one signal for each code, in order, and tells each channel which is its own. */
static void index_signals(cog_capture_t *capture)
{
    cog_vcd_t *vcd = capture->reader;
    qsort(vcd->signals, vcd->signal_count, sizeof *vcd->signals, cog_vcd_compare_signals);
    size_t kept = 0;
    for (size_t i = 0; i < vcd->signal_count; i++) {
        const cog_vcd_signal_t signal = vcd->signals[i];
        if (kept > 0 && cog_vcd_compare_signals(&signal, &vcd->signals[kept - 1]) == 0) {
            free(signal.code);
        } else {
            const uint8_t first = (uint8_t)signal.code[0];
            if (!signal.code[1] && first < COG_COUNT(vcd->by_character))
                vcd->by_character[first] = &vcd->signals[kept];
            vcd->signals[kept++] = signal;
        }
        capture->channels[signal.channel].signal = (uint32_t)kept - 1;
    }
    vcd->signal_count = kept;
}

static bool read_declarations(cog_capture_t *capture, cog_error_t *error)
{
    enum { TIMESCALE, SCOPE, UPSCOPE, VAR, ENDDEFINITIONS };
    static const char *const keywords[] = {"$timescale", "$scope", "$upscope", "$var",
                                           "$enddefinitions"};
    cog_vcd_t *vcd = capture->reader;
    scopes_t scopes = {.depth = 0};
    for (char *token = NULL;;) {
        const cog_pull_t pull = cog_vcd_token(vcd, &token, error);
        if (pull == COG_FAILED) return false;
        if (pull == COG_ENDED) return COG_VCD_FAIL(vcd, error, "it ends before $enddefinitions");
        if (token[0] != '$')
            return COG_VCD_FAIL(vcd, error, "'%.40s' comes before $enddefinitions", token);
        const size_t keyword = cog_find_name(token, keywords, COG_COUNT(keywords));
        char text[2 * COG_MAX_CHANNEL_NAME];
        if (!cog_vcd_block(vcd, text, sizeof text, error)) return false;

        if (keyword == ENDDEFINITIONS) return true;
        if (keyword == UPSCOPE && scopes.depth > 0)
            scopes.path[scopes.lengths[--scopes.depth]] = '\0';
        if (keyword == TIMESCALE && !take_timescale(vcd, text, error)) return false;
        if (keyword == SCOPE && !enter_scope(vcd, &scopes, text, error)) return false;
        if (keyword == VAR && !take_variable(capture, &scopes, text, error)) return false;
    }
}

bool cog_vcd_open(cog_capture_t *capture, int64_t sample_hz, cog_error_t *error)
{
    cog_vcd_t *vcd = cog_allocate(1, sizeof *vcd, error);
    if (!vcd) return false;
    capture->reader = vcd;
    capture->next = cog_vcd_next_edge;
    capture->close = close_reader;
    vcd->stream = capture->stream;
    if (!read_declarations(capture, error)) return false;
    if (vcd->signal_count == 0) return COG_VCD_FAIL(vcd, error, "no $var declares a channel");
    index_signals(capture);

    if (!vcd->tick_ps && !vcd->tick_hz) vcd->tick_hz = sample_hz;
    if (!vcd->tick_ps && !vcd->tick_hz)
        return COG_VCD_FAIL(vcd, error,
                            "there is no $timescale; give the ticks in a second with "
                            "--samplerate");
    const int64_t stated_ps = sample_hz ? (COG_SECOND + sample_hz - 1) / sample_hz : 1;
    capture->sample_ps = cog_max(vcd->tick_ps, stated_ps);
    return true;
}
