#include "readers/capture.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "base/text.h"

bool cog_capture_add_channel(cog_capture_t *capture, const char *name, uint32_t width,
                             uint32_t signal, cog_error_t *error)
{
    if (capture->channel_count == COG_MAX_CHANNELS)
        return COG_FAIL_AT(error, capture->file->stream->name, capture->file->stream->line,
                           "more channels than the limit of %d", COG_MAX_CHANNELS);
    cog_channel_t *channels = cog_grow(capture->channels, capture->channel_count,
                                       &capture->channel_room, sizeof *channels, error);
    if (!channels) return false;
    capture->channels = channels;
    char *copied = cog_copy_string(name, error);
    if (!copied) return false;
    cog_make_plain(copied, false);
    channels[capture->channel_count++] = (cog_channel_t){copied, width, signal};
    return true;
}

static cog_pull_t fill_singly(cog_capture_t *capture, cog_batch_t *batch, cog_error_t *error)
{
    cog_pull_t pull = COG_GOT;
    do {
        pull = capture->next(capture, &batch->moments[batch->count], error);
        batch->count += pull == COG_GOT;
    } while (pull == COG_GOT && batch->count < batch->room && !capture->file->stream->is_live);
    return pull;
}

cog_pull_t cog_capture_read(cog_capture_t *capture, cog_moment_t *moments, size_t room,
                            size_t *count, cog_error_t *error)
{
    cog_batch_t batch = {moments, room, 0};
    if (capture->outcome == COG_GOT)
        capture->outcome =
            (capture->fill ? capture->fill : fill_singly)(capture, &batch, &capture->failure);
    *count = batch.count;
    if (batch.count > 0) return COG_GOT;
    if (capture->outcome == COG_FAILED) *error = capture->failure;
    if (capture->cut_line) cog_file_note_cut(capture->file, capture->cut_line);
    return capture->outcome;
}

void cog_capture_close(cog_capture_t *capture)
{
    if (capture->reader) capture->close(capture);
    for (size_t i = 0; i < capture->channel_count; i++)
        free(capture->channels[i].name);
    free(capture->channels);
}

bool cog_capture_take_rate(cog_capture_t *capture, int64_t *sample_hz, cog_error_t *error)
{
    if (*sample_hz == 0) *sample_hz = capture->file->sample_hz;
    if (*sample_hz == 0)
        return COG_FILE_FAIL(capture->file, error,
                             "it states no sample rate; give one with --samplerate");
    capture->sample_ps = cog_sample_period_ps(*sample_hz);
    return true;
}

bool cog_parse_rate(const char *text, int64_t *sample_hz)
{
    *sample_hz = 0;
    return strcmp(text, "0 Hz") == 0 || cog_parse_frequency(text, sample_hz) ||
           (cog_parse_scaled(text, 0, COG_SECOND, sample_hz) && *sample_hz >= 0);
}

/* In three parts, none of which can overflow at any rate up to 1 THz. */
bool cog_sample_time(uint64_t sample, int64_t sample_hz, int64_t *time_ps)
{
    const uint64_t million = 1000000;
    const uint64_t rate = (uint64_t)sample_hz;
    const uint64_t seconds = sample / rate;
    if (seconds >= (uint64_t)(COG_MAX_TIME_PS / COG_SECOND)) return false;
    const uint64_t rest = sample % rate * million;
    *time_ps =
        (int64_t)((seconds * million + rest / rate) * million + rest % rate * million / rate);
    return true;
}
