#include "io/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/filters.h"

/* A producer is always offered this much: enough for speed, and little enough to stay in cache. */
enum { GULP = 1 << 16, BUFFER_SIZE = COG_STREAM_ROOM + GULP + 1 };

cog_stream_t *cog_stream_create(const char *name, cog_producer_t producer, cog_error_t *error)
{
    cog_stream_t *stream = cog_allocate(1, sizeof *stream, error);
    if (!stream) {
        producer.close(producer.state);
        return NULL;
    }
    stream->producer = producer;
    stream->name = cog_copy_string(name, error);
    stream->bytes = cog_allocate(BUFFER_SIZE, 1, error);
    if (stream->name && stream->bytes) return stream;
    cog_stream_close(stream);
    return NULL;
}

void cog_stream_close(cog_stream_t *stream)
{
    if (!stream) return;
    stream->producer.close(stream->producer.state);
    free(stream->bytes);
    free(stream->name);
    free(stream);
}

bool cog_stream_want(cog_stream_t *stream, size_t count, cog_error_t *error)
{
    while (cog_stream_unread(stream) < count && !stream->has_ended) {
        if (stream->start > 0) {
            memmove(stream->bytes, stream->bytes + stream->start, cog_stream_unread(stream));
            stream->end -= stream->start;
            stream->start = 0;
        }
        size_t produced = 0;
        const cog_producer_t *producer = &stream->producer;
        if (!producer->produce(producer->state, stream->bytes + stream->end, GULP, &produced,
                               error))
            return false;
        stream->end += produced;
        stream->has_ended = produced == 0;
    }
    return true;
}

bool cog_stream_begins(const cog_stream_t *stream, const char *bytes, size_t count)
{
    return cog_stream_unread(stream) >= count &&
           memcmp(stream->bytes + stream->start, bytes, count) == 0;
}

cog_pull_t cog_stream_read_line(cog_stream_t *stream, char **line, cog_error_t *error)
{
    if (!cog_stream_want(stream, 1, error)) return COG_FAILED;
    if (stream->after_return && cog_stream_begins(stream, "\n", 1)) stream->start++;

    size_t length = 0;
    for (;; length++) {
        if (length == COG_STREAM_ROOM)
            return COG_PULL_FAIL(error, stream->name, stream->line + 1,
                                 "the line is longer than the limit of 1 MiB");
        if (!cog_stream_want(stream, length + 1, error)) return COG_FAILED;
        if (length == cog_stream_unread(stream)) break;
        const uint8_t byte = stream->bytes[stream->start + length];
        if (byte == '\n' || byte == '\r') break;
        if (byte == '\0')
            return COG_PULL_FAIL(error, stream->name, stream->line + 1,
                                 "a zero byte: this is not text");
    }
    if (!cog_stream_unread(stream)) return COG_ENDED;

    *line = (char *)stream->bytes + stream->start;
    const bool has_ending = length < cog_stream_unread(stream);
    stream->after_return = has_ending && (*line)[length] == '\r';
    (*line)[length] = '\0';
    stream->start += length + has_ending;
    stream->line++;
    return COG_GOT;
}

typedef struct {
    const char *rest;
    size_t left;
} text_t;

static bool copy_text(void *state, uint8_t *out, size_t room, size_t *count, cog_error_t *error)
{
    (void)error;
    text_t *text = state;
    *count = text->left < room ? text->left : room;
    memcpy(out, text->rest, *count);
    text->rest += *count;
    text->left -= *count;
    return true;
}

cog_stream_t *cog_stream_of_text(const char *name, const char *text, cog_error_t *error)
{
    text_t *state = cog_allocate(1, sizeof *state, error);
    if (!state) return NULL;
    *state = (text_t){text, strlen(text)};
    return cog_stream_create(name, (cog_producer_t){copy_text, free, state}, error);
}

typedef struct {
    int descriptor;
    const char *name;
} file_t;

static bool read_file(void *state, uint8_t *out, size_t room, size_t *count, cog_error_t *error)
{
    const file_t *file = state;
    ssize_t got = 0;
    do
        got = read(file->descriptor, out, room);
    while (got < 0 && errno == EINTR);
    if (got < 0) return COG_FAIL_AT(error, file->name, 0, "cannot read: %s", strerror(errno));
    *count = (size_t)got;
    return true;
}

static void close_file(void *state)
{
    file_t *file = state;
    if (file->descriptor >= 0) (void)close(file->descriptor);
    free(file);
}

static cog_stream_t *open_file(const char *path, cog_error_t *error)
{
    const bool is_input = strcmp(path, "-") == 0;
    const char *name = is_input ? "standard input" : path;
    file_t *file = cog_allocate(1, sizeof *file, error);
    if (!file) return NULL;
    file->descriptor = is_input ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        cog_error_at(error, name, 0, "cannot open: %s", strerror(errno));
        close_file(file);
        return NULL;
    }
    cog_stream_t *stream =
        cog_stream_create(name, (cog_producer_t){read_file, close_file, file}, error);
    if (!stream) return NULL;
    file->name = stream->name;
    if (!is_input && S_ISREG(status.st_mode)) stream->path = stream->name;
    return stream;
}

/* Makes the first bytes ready to look at, or closes the stream. NULL passes through. */
static cog_stream_t *primed(cog_stream_t *stream, cog_error_t *error)
{
    if (!stream || cog_stream_want(stream, 4, error)) return stream;
    cog_stream_close(stream);
    return NULL;
}

/* By its byte-order mark, or else by two ASCII characters. */
static bool is_utf16(const cog_stream_t *stream, bool is_big_endian)
{
    if (cog_stream_begins(stream, is_big_endian ? "\xFE\xFF" : "\xFF\xFE", 2)) return true;
    const uint8_t *bytes = stream->bytes + stream->start;
    const size_t low = is_big_endian;
    const size_t high = !is_big_endian;
    return cog_stream_unread(stream) >= 4 && bytes[low] && bytes[low + 2] && !bytes[high] &&
           !bytes[high + 2];
}

cog_stream_t *cog_stream_open(const char *path, cog_error_t *error)
{
    cog_stream_t *stream = primed(open_file(path, error), error);
    if (stream && cog_stream_begins(stream, "\x1F\x8B", 2))
        stream = primed(cog_gunzip(stream, error), error);
    if (stream && (is_utf16(stream, false) || is_utf16(stream, true)))
        stream = primed(cog_from_utf16(stream, is_utf16(stream, true), error), error);
    if (stream && cog_stream_begins(stream, "\xEF\xBB\xBF", 3)) stream->start += 3;
    return stream;
}
