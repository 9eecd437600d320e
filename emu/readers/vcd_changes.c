/* The tokens of a value change dump, and its body. Changes at one time come in no useful order, so
 * they are gathered into one moment. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "readers/vcd.h"

static void count_line(cog_stream_t *stream, char space)
{
    stream->line += space == '\r' || (space == '\n' && !stream->after_return);
    stream->after_return = space == '\r';
}

static bool skip_space(cog_vcd_t *vcd, cog_error_t *error)
{
    cog_stream_t *stream = vcd->stream;
    do {
        for (; stream->start < stream->end; stream->start++) {
            const char c = (char)stream->bytes[stream->start];
            if (!cog_is_space(c)) return true;
            count_line(stream, c);
        }
        if (!cog_stream_want(stream, 1, error)) return false;
    } while (cog_stream_unread(stream));
    return true;
}

cog_pull_t cog_vcd_token(cog_vcd_t *vcd, char **token, cog_error_t *error)
{
    cog_stream_t *stream = vcd->stream;
    if (!skip_space(vcd, error)) return COG_FAILED;
    vcd->is_cut = !cog_stream_unread(stream);
    if (vcd->is_cut) return COG_ENDED;
    vcd->line = stream->line + 1;
    stream->after_return = false;

    size_t length = 0;
    for (;;) {
        const size_t unread = cog_stream_unread(stream);
        *token = (char *)stream->bytes + stream->start;
        while (length < unread && (uint8_t)(*token)[length] > ' ')
            length++;
        if (length < unread || stream->has_ended) break;
        if (length >= COG_STREAM_ROOM)
            return COG_PULL_FAIL(error, stream->name, vcd->line,
                                 "a word is longer than the limit of 1 MiB");
        if (!cog_stream_want(stream, length + 1, error)) return COG_FAILED;
    }
    vcd->is_cut = length == cog_stream_unread(stream);
    if (!vcd->is_cut) {
        const char after = (*token)[length];
        if (!cog_is_space(after))
            return COG_PULL_FAIL(error, stream->name, vcd->line, "byte %02Xh: this is not text",
                                 (unsigned)after);
        count_line(stream, after);
        stream->start++;
    }
    (*token)[length] = '\0';
    stream->start += length;
    return COG_GOT;
}

bool cog_vcd_block(cog_vcd_t *vcd, char *text, size_t size, cog_error_t *error)
{
    const uint64_t first_line = vcd->line;
    size_t used = 0;
    text[0] = '\0';
    for (char *token = NULL;;) {
        const cog_pull_t pull = cog_vcd_token(vcd, &token, error);
        if (pull == COG_FAILED) return false;
        if (pull == COG_ENDED)
            return COG_FAIL_AT(error, vcd->stream->name, first_line,
                               "the file ends before the $end of this block");
        if (strcasecmp(token, "$end") == 0) return true;
        if (used + 1 >= size) continue;
        cog_append(text + used, size - used, "%s%s", used ? " " : "", token);
        used += strlen(text + used);
    }
}

int cog_vcd_compare_signals(const void *one, const void *other)
{
    return strcmp(((const cog_vcd_signal_t *)one)->code, ((const cog_vcd_signal_t *)other)->code);
}

static const cog_vcd_signal_t *find_signal(cog_vcd_t *vcd, char *code, cog_error_t *error)
{
    const cog_vcd_signal_t wanted = {.code = code};
    const uint8_t first = (uint8_t)code[0];
    const cog_vcd_signal_t *signal = first && !code[1] && first < COG_COUNT(vcd->by_character)
                                         ? vcd->by_character[first]
                                         : bsearch(&wanted, vcd->signals, vcd->signal_count,
                                                   sizeof wanted, cog_vcd_compare_signals);
    if (!signal) (void)COG_VCD_FAIL(vcd, error, "no $var declares the identifier '%.40s'", code);
    return signal;
}

/* The last five are VHDL's: weak levels and more kinds of unknown. */
static bool is_level(char c)
{
    return c == '0' || c == '1' || (c && strchr("xXzZhHlLuUwW-", c));
}

static void set_pin(cog_moment_t *levels, uint32_t pin, char level)
{
    const bool is_high = level == '1' || (level | 0x20) == 'h';
    const bool is_low = level == '0' || (level | 0x20) == 'l';
    levels->high = is_high || (level | 0x20) == 'z' ? levels->high | pin : levels->high & ~pin;
    levels->undriven = is_high || is_low ? levels->undriven & ~pin : levels->undriven | pin;
}

/* `digits` has the most significant first. Those left out are 0, or x or z if it begins so. */
static void set_signal(cog_capture_t *capture, const cog_vcd_signal_t *signal, const char *digits,
                       size_t count)
{
    cog_vcd_t *vcd = capture->reader;
    vcd->has_levels = true;
    const cog_route_t *route = capture->routing.routes;
    for (uint32_t routes = signal->routes; routes; routes >>= 1, route++) {
        if (!(routes & 1)) continue;
        const char level = digits[route->bit < count ? count - 1 - route->bit : 0];
        set_pin(&vcd->levels, route->pin,
                (char)(route->bit >= count && level == '1' ? '0' : level));
    }
}

/* A vector, a real or a string: a value and then, as a token of its own, the identifier. */
static bool take_wide_change(cog_capture_t *capture, const char *token, cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    const bool is_vector = (token[0] | 0x20) == 'b';
    const size_t length = strlen(++token);
    char digits[COG_MAX_VECTOR_BITS];
    const size_t count = length < sizeof digits ? length : sizeof digits;
    memcpy(digits, token + length - count, count);
    for (size_t i = 0; is_vector && (i < length || i == 0); i++)
        if (!is_level(token[i]))
            return COG_VCD_FAIL(vcd, error, "'b%.40s' is not a binary value", token);

    char *code = NULL;
    const cog_pull_t pull = cog_vcd_token(vcd, &code, error);
    if (pull == COG_ENDED) return COG_VCD_FAIL(vcd, error, "the file ends inside a value change");
    const cog_vcd_signal_t *signal = pull == COG_GOT ? find_signal(vcd, code, error) : NULL;
    if (signal && is_vector) set_signal(capture, signal, digits, count);
    return signal != NULL;
}

static bool take_keyword(cog_vcd_t *vcd, const char *token, cog_error_t *error)
{
    /* $dumpvars and its kin only wrap ordinary changes. */
    if (strncasecmp(token, "$dump", 5) == 0 || strcasecmp(token, "$end") == 0) return true;
    if (strcasecmp(token, "$comment") != 0)
        return COG_VCD_FAIL(vcd, error, "'%.40s' has no place after $enddefinitions", token);
    char ignored[1];
    return cog_vcd_block(vcd, ignored, sizeof ignored, error);
}

static bool take_change(cog_capture_t *capture, char *token, cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    if (is_level(token[0])) {
        const cog_vcd_signal_t *signal = find_signal(vcd, token + 1, error);
        if (signal) set_signal(capture, signal, token, 1);
        return signal != NULL;
    }
    if (token[0] == '$') return take_keyword(vcd, token, error);
    if (strchr("bBrRsS", token[0])) return take_wide_change(capture, token, error);
    return COG_VCD_FAIL(vcd, error, "'%.40s' is neither a time nor a value change", token);
}

static bool take_time(cog_capture_t *capture, const char *token, cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    uint64_t tick = 0;
    const char *digit = token + 1;
    for (; cog_is_digit(*digit); digit++)
        tick = tick < UINT64_MAX / 10 ? tick * 10 + (uint64_t)(*digit - '0') : UINT64_MAX;
    if (*digit || digit == token + 1)
        return COG_VCD_FAIL(vcd, error, "'%.40s' is not a time", token);
    if (tick < vcd->tick)
        return COG_VCD_FAIL(vcd, error, "time goes backward, from #%" PRIu64 " to #%" PRIu64,
                            vcd->tick, tick);
    vcd->tick = tick;
    const bool is_in_range =
        vcd->tick_ps ? tick <= (uint64_t)(COG_MAX_TIME_PS / vcd->tick_ps)
                     : tick < UINT64_MAX && cog_sample_time(tick, vcd->tick_hz, &capture->end_ps);
    if (!is_in_range)
        return COG_VCD_FAIL(vcd, error, "'%.40s' is past the limit of %d days", token,
                            COG_MAX_DAYS);
    if (vcd->tick_ps) capture->end_ps = (int64_t)tick * vcd->tick_ps;
    return true;
}

static void begin(cog_capture_t *capture)
{
    cog_vcd_t *vcd = capture->reader;
    vcd->has_begun = true;
    vcd->levels.undriven = cog_routed_pins(&capture->routing);
    for (size_t i = 0; i < capture->routing.route_count; i++)
        vcd->signals[capture->routing.routes[i].signal].routes |= 1U << i;
}

/* Reads on until time moves or the file ends. */
static bool take_moment(cog_capture_t *capture, cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    for (const uint64_t tick = vcd->tick; vcd->tick == tick;) {
        char *token = NULL;
        const cog_pull_t pull = cog_vcd_token(vcd, &token, error);
        vcd->has_ended = pull == COG_ENDED;
        if (pull != COG_GOT) return vcd->has_ended;
        if (!(token[0] == '#' ? take_time(capture, token, error)
                              : take_change(capture, token, error)))
            return false;
        const bool is_line_end = vcd->stream->line == vcd->line;
        if (is_line_end && cog_stream_is_silent(vcd->stream)) break;
    }
    return true;
}

cog_pull_t cog_vcd_next_moment(cog_capture_t *capture, cog_moment_t *moment, cog_error_t *error)
{
    cog_vcd_t *vcd = capture->reader;
    if (!vcd->has_begun) begin(capture);
    while (!vcd->has_ended) {
        vcd->levels.at_ps = capture->end_ps;
        if (!take_moment(capture, error)) {
            if (!vcd->is_cut) return COG_FAILED;
            vcd->has_ended = true;
            capture->cut_line = vcd->line;
        }
        *moment = vcd->levels;
        if (vcd->has_levels) return COG_GOT;
    }
    return COG_ENDED;
}
