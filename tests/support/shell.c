#include "support/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char scratch[] = BUILD_DIR "/tests/scratch-XXXXXX";

static void remove_scratch(void)
{
    if (chdir(BUILD_DIR) != 0 || system(text_of("rm -rf '%s'", scratch)) != 0) perror(scratch);
}

void enter_scratch(void)
{
    static bool has_entered;
    if (has_entered) return;
    has_entered = true;
    if (!mkdtemp(scratch) || chdir(scratch) != 0 || atexit(remove_scratch) != 0)
        FAIL("cannot make %s", scratch);
    setenv("PATH", text_of("%s:%s", BUILD_DIR, getenv("PATH")), 1);
    /* So that a sanitizer's report cannot pass for one of the program's own statuses. */
    setenv("ASAN_OPTIONS", "exitcode=99", 0);
    setenv("LSAN_OPTIONS",
           "print_suppressions=0:suppressions='" SOURCE_DIR "/tests/support/foreign_leaks.txt'", 0);
    setenv("UBSAN_OPTIONS", "exitcode=99", 0);
}

static char *read_new(const char *path, size_t *size)
{
    struct stat status;
    FILE *file = fopen(path, "rb");
    if (!file || fstat(fileno(file), &status) != 0) FAIL("cannot read %s", path);
    const size_t length = (size_t)status.st_size;
    char *bytes = calloc(length + 1, 1);
    if (!bytes || fread(bytes, 1, length, file) != length) FAIL("cannot read %s", path);
    (void)fclose(file);
    if (size) *size = length;
    return bytes;
}

const char *read_file(const char *path, size_t *size)
{
    static char *ring[8];
    static size_t next;
    enter_scratch();
    next = (next + 1) % COG_COUNT(ring);
    free(ring[next]);
    ring[next] = NULL;
    return ring[next] = read_new(path, size);
}

void write_file(const char *path, const char *text)
{
    enter_scratch();
    FILE *file = fopen(path, "wb");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0) FAIL("cannot write %s", path);
}

/* A negative `wanted` takes any status. */
static result_t run_for(int wanted, const char *format, va_list arguments)
{
    static char *out;
    static char *err;
    static char command[1 << 16];
    enter_scratch();
    (void)vsnprintf(command, sizeof command, format, arguments);
    const int raw = system(text_of("exec >.out 2>.err </dev/null; %s", command));
    free(out);
    free(err);
    out = read_new(".out", NULL);
    err = read_new(".err", NULL);
    const result_t result = {WIFEXITED(raw) ? WEXITSTATUS(raw) : 128, out, err};
    if (wanted >= 0 && result.status != wanted)
        FAIL("%s\ngave status %d, not %d:\n%.2000s%.2000s", command, result.status, wanted, out,
             err);
    return result;
}

#define RUN_FOR(wanted)                                                                            \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    const result_t result = run_for(wanted, format, arguments);                                    \
    va_end(arguments)

result_t run(const char *format, ...)
{
    RUN_FOR(-1);
    return result;
}

const char *output_of(const char *format, ...)
{
    RUN_FOR(0);
    return result.out;
}

const char *refusal_of(const char *format, ...)
{
    RUN_FOR(2);
    return result.err;
}

const char *edited_model(const char *name, const char *script)
{
    write_file("edit.sed", script);
    output_of("sed -f edit.sed '%s/models/%s.yaml' >edited.yaml", SOURCE_DIR, name);
    return "edited.yaml";
}

bool has_shared(void)
{
    if (access(SHARED_DIR "/drivers/cases.tsv", R_OK) == 0) return true;
    (void)puts("skipped: the third-party recordings are not beside this checkout");
    return false;
}
