/* The members of a ZIP archive, each as a stream. */
#ifndef COG_IO_ARCHIVE_H
#define COG_IO_ARCHIVE_H

#include "io/stream.h"

typedef struct cog_archive cog_archive_t;

/* `stream` must outlive the archive, and the archive the streams of its members. */
cog_archive_t *cog_archive_open(cog_stream_t *stream, cog_error_t *error);
void cog_archive_close(cog_archive_t *archive);

size_t cog_archive_count(const cog_archive_t *archive);
const char *cog_archive_name(const cog_archive_t *archive, size_t index);
bool cog_archive_has(const cog_archive_t *archive, const char *member);
cog_stream_t *cog_archive_read(const cog_archive_t *archive, const char *member,
                               cog_error_t *error);

#endif
