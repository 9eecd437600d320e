#include "formats/capture.h"

#include <stdlib.h>

#include "base/text.h"

bool cog_capture_add_channel(cog_capture_t *capture, const char *name, uint32_t width,
                             uint32_t signal, cog_error_t *error)
{
    if (capture->channel_count == COG_MAX_CHANNELS)
        return COG_FAIL_AT(error, capture->stream->name, capture->stream->line,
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

void cog_capture_close(cog_capture_t *capture)
{
    if (capture->reader) capture->close(capture);
    for (size_t i = 0; i < capture->channel_count; i++)
        free(capture->channels[i].name);
    free(capture->channels);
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
