/* Error messages. A function that can fail returns false or NULL and fills a cog_error_t. */
#ifndef COG_BASE_ERROR_H
#define COG_BASE_ERROR_H

#include "base/base.h"
#include "cogemu/cogemu.h"

/* Writes "file:line: cause", leaving out a NULL file or a line of 0. The message is made plain, so
 * it may quote anything from the user's file. */
void cog_error_at(cog_error_t *error, const char *file, uint64_t line, const char *format, ...)
    COG_PRINTF(4);

/* For `return COG_FAIL(...)`. Macros, so that the static analyser sees the false. */
#define COG_FAIL_AT(error, file, line, ...) (cog_error_at(error, file, line, __VA_ARGS__), false)
#define COG_FAIL(error, ...) COG_FAIL_AT(error, NULL, 0, __VA_ARGS__)

/* The result of asking a source for its next item. */
typedef enum { COG_GOT, COG_ENDED, COG_FAILED } cog_pull_t;

#define COG_PULL_FAIL(error, file, line, ...)                                                      \
    (cog_error_at(error, file, line, __VA_ARGS__), COG_FAILED)

/* Zeroed memory, or NULL and an error. */
void *cog_allocate(size_t count, size_t size, cog_error_t *error);

/* Makes room in a growing array for one more item after `count`. Returns the array, which may have
 * moved, or NULL and an error; the old one is then still the caller's. */
void *cog_grow(void *items, size_t count, size_t *room, size_t size, cog_error_t *error);

char *cog_copy_string(const char *text, cog_error_t *error);

#endif
