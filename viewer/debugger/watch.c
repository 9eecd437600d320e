#include "debugger/watch.h"

#include <sys/stat.h>

#include "base/text.h"

enum { NO_FILE = 0 };

static uint64_t mark_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
        return NO_FILE;
    const uint64_t parts[] = {(uint64_t)status.st_ino, (uint64_t)status.st_size,
                              (uint64_t)status.st_mtime, (uint64_t)status.st_mtim.tv_nsec};
    uint64_t mark = 0;
    for (size_t i = 0; i < COG_COUNT(parts); i++)
        mark = (mark ^ parts[i]) * 0x100000001B3U;
    return mark;
}

void watch_begin(watch_t *watch, const char *path)
{
    watch->path[0] = '\0';
    if (path) COG_APPEND(watch->path, "%s", path);
    watch->known = watch->seen = mark_of(watch->path);
}

bool watch_has_changed(watch_t *watch)
{
    if (!watch->path[0]) return false;
    const uint64_t before = watch->seen;
    watch->seen = mark_of(watch->path);
    if (watch->seen == NO_FILE || watch->seen != before || watch->seen == watch->known)
        return false;
    watch->known = watch->seen;
    return true;
}
