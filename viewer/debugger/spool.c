#include "debugger/spool.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_KEPT_BYTES = 256 << 20 };

struct spool {
    cog_stream_t *live;
    cog_waiter_t waiter; /* of the present reader */
    FILE *kept;
    size_t kept_count, read_count;
    _Atomic bool has_overflowed;
};

spool_t *spool_create(cog_error_t *error)
{
    spool_t *spool = cog_allocate(1, sizeof *spool, error);
    if (!spool) return NULL;
    spool->kept = tmpfile();
    spool->has_overflowed = !spool->kept;
    return spool;
}

void spool_free(spool_t *spool)
{
    if (!spool) return;
    cog_stream_close(spool->live);
    if (spool->kept) (void)fclose(spool->kept);
    free(spool);
}

bool spool_is_whole(const spool_t *spool)
{
    return !spool->has_overflowed;
}

static void keep(spool_t *spool, const uint8_t *bytes, size_t count)
{
    if (spool->has_overflowed) return;
    spool->has_overflowed =
        spool->kept_count + count > MOST_KEPT_BYTES ||
        pwrite(fileno(spool->kept), bytes, count, (off_t)spool->kept_count) != (ssize_t)count;
    if (!spool->has_overflowed) spool->read_count = spool->kept_count += count;
}

static bool produce(void *state, uint8_t *out, size_t room, size_t *count, cog_error_t *error)
{
    spool_t *spool = state;
    cog_stream_t *live = spool->live;
    if (spool->read_count < spool->kept_count) {
        const size_t left = spool->kept_count - spool->read_count;
        *count = left < room ? left : room;
        const ssize_t got = pread(fileno(spool->kept), out, *count, (off_t)spool->read_count);
        spool->read_count += *count;
        return got == (ssize_t)*count ||
               COG_FAIL_AT(error, live->name, 0, "cannot read it again: %s", strerror(errno));
    }
    if (!cog_stream_want(live, 1, error)) return false;
    *count = cog_stream_unread(live) < room ? cog_stream_unread(live) : room;
    memcpy(out, live->bytes + live->start, *count);
    live->start += *count;
    keep(spool, out, *count);
    return true;
}

static bool is_silent(void *state)
{
    const spool_t *spool = state;
    return spool->read_count == spool->kept_count && cog_stream_is_silent(spool->live);
}

static void leave_open(void *state)
{
    (void)state;
}

static bool pass_wait_on(void *user)
{
    const spool_t *spool = user;
    return spool->waiter.call(spool->waiter.user);
}

cog_stream_t *spool_open(spool_t *spool, const char *path, cog_waiter_t waiter, cog_error_t *error)
{
    spool->waiter = waiter;
    spool->read_count = 0;
    if (!spool->live)
        spool->live = cog_stream_open_input(path, (cog_waiter_t){pass_wait_on, spool}, error);
    if (!spool->live) return NULL;
    cog_stream_t *stream = cog_stream_create(
        spool->live->name, (cog_producer_t){produce, leave_open, spool, is_silent}, error);
    if (stream) stream->is_live = spool->live->is_live;
    return stream;
}
