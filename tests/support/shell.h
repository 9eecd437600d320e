/* Running the program as a user does, in a scratch folder of the test's own. */
#ifndef TESTS_SUPPORT_SHELL_H
#define TESTS_SUPPORT_SHELL_H

#include "support/test.h"

/* Recordings that belong to other projects lie beside the checkout, if they are there at all. */
#define SHARED_DIR SOURCE_DIR "/../shared"

typedef struct {
    int status;
    const char *out, *err; /* they last until the next command */
} result_t;

/* Makes the folder, goes into it, and puts the built cogemu first on PATH. The folder is removed at
 * exit. Every function below calls this. */
void enter_scratch(void);

result_t run(const char *format, ...) COG_PRINTF(1);
/* Fails unless the status is 0, and returns standard output. */
const char *output_of(const char *format, ...) COG_PRINTF(1);
/* Fails unless the status is 2, and returns standard error. */
const char *refusal_of(const char *format, ...) COG_PRINTF(1);

void write_file(const char *path, const char *text);
/* With a terminator. It lasts for the next 7 calls. `size` may be NULL. */
const char *read_file(const char *path, size_t *size);

/* A model file made from a built-in one by a sed script. Returns its path. */
const char *edited_model(const char *name, const char *script);

/* Prints why, if not. */
bool has_shared(void);

#endif
