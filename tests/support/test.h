/* cmocka, and the little that every test adds to it. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/base.h"

enum { SKIPPED = 77 };

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Ends the test with a message. Unlike fail_msg(), the analyser knows that it does not return. */
_Noreturn void fail_at(const char *file, int line, const char *format, ...) COG_PRINTF(3);
#define FAIL(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)

void near_at(double actual, double expected, double tolerance, const char *file, int line);
#define assert_near(actual, expected, tolerance)                                                   \
    near_at(actual, expected, tolerance, __FILE__, __LINE__)

void contains_at(const char *text, const char *part, bool is_wanted, const char *file, int line);
#define assert_contains(text, part) contains_at(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) contains_at(text, part, false, __FILE__, __LINE__)

/* A string that lasts for the next 63 calls. */
const char *text_of(const char *format, ...) COG_PRINTF(1);

/* The same numbers on every run, below `bound`. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

#endif
