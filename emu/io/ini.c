#include "io/ini.h"

#include <string.h>

#include "base/text.h"

enum { MOST_LINES = 10000 };

cog_pull_t cog_ini_read(cog_stream_t *stream, const char **key, const char **value,
                        cog_error_t *error)
{
    char *line = NULL;
    const cog_pull_t pull = cog_stream_read_line(stream, &line, error);
    if (pull != COG_GOT) return pull;
    if (stream->line > MOST_LINES || stream->produced > COG_STREAM_ROOM)
        return COG_PULL_FAIL(error, stream->name, stream->line,
                             "the settings are past the limit of %d lines or 1 MiB", MOST_LINES);
    char *equals = strchr(line, '=');
    if (equals) *equals = '\0';
    *value = equals ? cog_trim(equals + 1) : "";
    *key = cog_trim(line);
    return COG_GOT;
}
