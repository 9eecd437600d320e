/* What the two halves of the VCD reader share: vcd_header.c and vcd_changes.c. */
#ifndef COG_READERS_VCD_H
#define COG_READERS_VCD_H

#include "readers/capture.h"

/* One identifier code. Its place in the sorted list is the channel's `signal`. */
typedef struct {
    char *code;
    uint32_t channel;
    uint32_t routes; /* a bit for each route that reads it */
} cog_vcd_signal_t;

typedef struct {
    cog_stream_t *stream;
    uint64_t line; /* of the last token */

    cog_vcd_signal_t *signals;
    size_t signal_count, signal_room;
    cog_vcd_signal_t *by_character[128]; /* the one-character codes, which most files keep to */
    int64_t tick_ps;                     /* if a tick is a whole number of them; else */
    int64_t tick_hz;

    int64_t stated_ps; /* the sample period, if a comment gives it */

    bool has_begun, has_levels, has_ended;
    bool is_cut; /* the file has ended where more may have been meant to follow */
    uint64_t tick;
    cog_moment_t levels;
} cog_vcd_t;

/* The next run of characters between white space. It lasts until the next call. */
cog_pull_t cog_vcd_token(cog_vcd_t *vcd, char **token, cog_error_t *error);

/* The tokens up to $end, joined by spaces. What does not fit in `size` is dropped. */
bool cog_vcd_block(cog_vcd_t *vcd, char *text, size_t size, cog_error_t *error);

int cog_vcd_compare_signals(const void *one, const void *other);
cog_pull_t cog_vcd_next_moment(cog_capture_t *capture, cog_moment_t *moment, cog_error_t *error);

#define COG_VCD_FAIL(vcd, error, ...)                                                              \
    COG_FAIL_AT(error, (vcd)->stream->name, (vcd)->line, __VA_ARGS__)

#endif
