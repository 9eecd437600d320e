/* The settings of an INI file, one at a time. */
#ifndef COG_IO_INI_H
#define COG_IO_INI_H

#include "io/stream.h"

/* A section comes as a key with its brackets and an empty value. Both last until the next call. */
cog_pull_t cog_ini_read(cog_stream_t *stream, const char **key, const char **value,
                        cog_error_t *error);

#endif
