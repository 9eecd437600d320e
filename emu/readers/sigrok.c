/* sigrok session files (.sr), versions 1 and 2: a ZIP of `metadata` and of raw samples, which are
 * one member or many numbered ones. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "base/text.h"
#include "io/ini.h"
#include "readers/formats.h"

enum { MOST_UNIT_BYTES = 8, NAME_SIZE = 128 };

typedef struct {
    const cog_archive_t *archive;
    cog_stream_t *member;
    char data_name[NAME_SIZE];
    uint32_t chunk, last_chunk; /* both 0 if the samples are one member */
    uint32_t unit_bytes;
    int64_t sample_hz;
    uint64_t next_sample;
    uint64_t routed_bits, levels;
} reader_t;

static void close_reader(cog_capture_t *capture)
{
    reader_t *reader = capture->reader;
    cog_stream_close(reader->member);
    free(reader);
}

static bool take_setting(cog_capture_t *capture, const char *key, const char *value,
                         cog_error_t *error)
{
    reader_t *reader = capture->reader;
    uint32_t probe = 0;
    bool is_valid = true;
    if (strcmp(key, "capturefile") == 0) {
        reader->data_name[0] = '\0';
        COG_APPEND(reader->data_name, "%s", value);
    } else if (strcmp(key, "unitsize") == 0) {
        is_valid = cog_parse_count(value, MOST_UNIT_BYTES, &reader->unit_bytes);
    } else if (strcmp(key, "samplerate") == 0) {
        is_valid = cog_parse_rate(value, &reader->sample_hz);
    } else if (strcmp(key, "[device 2]") == 0) {
        return COG_FAIL_AT(error, reader->member->name, reader->member->line,
                           "it holds more than one device; save one capture to a file");
    } else if (strncmp(key, "probe", 5) == 0 &&
               cog_parse_count(key + 5, 8 * MOST_UNIT_BYTES, &probe) && probe > 0) {
        return cog_capture_add_channel(capture, value, 1, probe - 1, error);
    }
    return is_valid || COG_FAIL_AT(error, reader->member->name, reader->member->line,
                                   "cannot use %s '%.40s'", key, value);
}

static bool read_metadata(cog_capture_t *capture, cog_error_t *error)
{
    reader_t *reader = capture->reader;
    reader->member = cog_archive_read(reader->archive, "metadata", error);
    if (!reader->member) return false;
    for (const char *key = NULL, *value = NULL;;) {
        const cog_pull_t pull = cog_ini_read(reader->member, &key, &value, error);
        if (pull != COG_GOT) return pull == COG_ENDED;
        if (!take_setting(capture, key, value, error)) return false;
    }
}

/* Some files name probes that their samples have no room for. */
static void drop_empty_probes(cog_capture_t *capture, uint32_t bits)
{
    size_t kept = 0;
    for (size_t i = 0; i < capture->channel_count; i++) {
        if (capture->channels[i].signal < bits)
            capture->channels[kept++] = capture->channels[i];
        else
            free(capture->channels[i].name);
    }
    capture->channel_count = kept;
}

/* The highest number, so that a missing chunk is an error and not a silent end. */
static uint32_t find_last_chunk(const reader_t *reader)
{
    const size_t length = strlen(reader->data_name);
    uint32_t last = 0;
    for (size_t i = 0; i < cog_archive_count(reader->archive); i++) {
        const char *name = cog_archive_name(reader->archive, i);
        uint32_t number = 0;
        if (strncmp(name, reader->data_name, length) == 0 && name[length] == '-' &&
            cog_parse_count(name + length + 1, UINT32_MAX, &number) && number > last)
            last = number;
    }
    return last;
}

static bool open_chunk(reader_t *reader, cog_error_t *error)
{
    char name[NAME_SIZE + 16] = "";
    COG_APPEND(name, "%s", reader->data_name);
    if (reader->last_chunk) COG_APPEND(name, "-%" PRIu32, ++reader->chunk);
    cog_stream_close(reader->member);
    reader->member = cog_archive_read(reader->archive, name, error);
    return reader->member != NULL;
}

/* Makes at least one whole sample ready. */
static cog_pull_t refill(reader_t *reader, cog_error_t *error)
{
    for (;;) {
        if (!cog_stream_want(reader->member, reader->unit_bytes, error)) return COG_FAILED;
        const size_t unread = cog_stream_unread(reader->member);
        if (unread >= reader->unit_bytes) return COG_GOT;
        if (unread > 0)
            return COG_PULL_FAIL(error, reader->member->name, 0, "it ends inside a sample");
        if (reader->chunk == reader->last_chunk) return COG_ENDED;
        if (!open_chunk(reader, error)) return COG_FAILED;
    }
}

/* Passes over the buffered samples up to and including the first that differs, if one does. */
static bool find_change(reader_t *reader)
{
    cog_stream_t *member = reader->member;
    const size_t unit = reader->unit_bytes;
    const uint8_t *bytes = member->bytes + member->start;
    const uint8_t *const last = member->bytes + member->end - unit;
    uint64_t sample = reader->next_sample;
    bool differs = false;
    for (; bytes <= last && !differs; bytes += unit, sample++) {
        uint64_t levels = bytes[0];
        for (size_t i = 1; i < unit; i++)
            levels |= (uint64_t)bytes[i] << 8 * i;
        levels &= reader->routed_bits;
        differs = levels != reader->levels || sample == 0;
        if (differs) reader->levels = levels;
    }
    reader->next_sample = sample;
    member->start = (size_t)(bytes - member->bytes);
    return differs;
}

static cog_pull_t next_moment(cog_capture_t *capture, cog_moment_t *moment, cog_error_t *error)
{
    reader_t *reader = capture->reader;
    const cog_routing_t *routing = &capture->routing;
    for (size_t i = 0; reader->next_sample == 0 && i < routing->route_count; i++)
        reader->routed_bits |= UINT64_C(1) << routing->routes[i].signal;

    cog_pull_t pull = COG_GOT;
    do
        pull = refill(reader, error);
    while (pull == COG_GOT && !find_change(reader));
    if (pull == COG_FAILED) return pull;

    const uint64_t sample = reader->next_sample - (pull == COG_GOT);
    if (!cog_sample_time(sample, reader->sample_hz, &capture->end_ps))
        return COG_PULL_FAIL(error, capture->file->stream->name, 0,
                             "sample %" PRIu64 " is past the limit of %d days", sample,
                             COG_MAX_DAYS);
    *moment = (cog_moment_t){capture->end_ps, cog_route_word(routing, reader->levels), 0};
    return pull;
}

static bool open_capture(cog_capture_t *capture, cog_error_t *error)
{
    reader_t *reader = capture->reader = cog_allocate(1, sizeof *reader, error);
    if (!reader) return false;
    capture->next = next_moment;
    capture->close = close_reader;
    reader->archive = capture->file->archive;
    if (!read_metadata(capture, error)) return false;

    drop_empty_probes(capture, 8 * reader->unit_bytes);
    if (!reader->data_name[0] || capture->channel_count == 0)
        return COG_FILE_FAIL(capture->file, error, "it holds no logic channels");
    if (!cog_archive_has(reader->archive, reader->data_name))
        reader->last_chunk = find_last_chunk(reader);
    return cog_capture_take_rate(capture, &reader->sample_hz, error) && open_chunk(reader, error);
}

static bool matches(const cog_file_t *file)
{
    return file->archive && cog_archive_has(file->archive, "metadata");
}

const cog_format_t cog_format_sigrok = {matches, .open_capture = open_capture};
