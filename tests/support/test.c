#include "support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fail_at(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    _fail(file, line);
    abort();
}

void near_at(double actual, double expected, double tolerance, const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_at(file, line, "%.9g is not within %g of %.9g", actual, tolerance, expected);
}

void contains_at(const char *text, const char *part, bool is_wanted, const char *file, int line)
{
    if ((strstr(text, part) != NULL) != is_wanted)
        fail_at(file, line, "\"%s\" is %s:\n%.3000s", part, is_wanted ? "not in" : "in", text);
}

const char *text_of(const char *format, ...)
{
    static char *ring[64];
    static size_t next;
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = malloc(size);
    if (!text) FAIL("out of memory");
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    next = (next + 1) % COG_COUNT(ring);
    free(ring[next]);
    ring[next] = text;
    return text;
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    *seed = *seed * UINT64_C(2862933555777941757) + UINT64_C(3037000493);
    return (uint32_t)(*seed >> 33) % bound;
}
