/* Random traffic, for tests that hold two ways of doing something against each other. */
#ifndef TESTS_SUPPORT_TRAFFIC_H
#define TESTS_SUPPORT_TRAFFIC_H

#include "support/test.h"

/* One module for each chip. */
extern const char *const MODELS[5];

/* A trace, which lasts until the next call. Without `has_time` it only writes, and never waits. */
const char *random_trace(uint64_t seed, bool has_time);

#endif
