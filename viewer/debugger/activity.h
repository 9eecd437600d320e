/* How many transfers fall in each stretch of a run, however long it grows. */
#ifndef VIEWER_DEBUGGER_ACTIVITY_H
#define VIEWER_DEBUGGER_ACTIVITY_H

#include "base/base.h"

enum { ACTIVITY_BINS = 4096 };

typedef struct {
    uint32_t commands, data;
} traffic_t;

typedef struct {
    int64_t start_ps;
    uint32_t shift; /* a bin lasts 1 << this picoseconds */
    traffic_t bins[ACTIVITY_BINS];
} activity_t;

void activity_note(activity_t *activity, int64_t at_ps, bool is_data);

/* The sum of the bins that reach into a stretch of time. */
traffic_t activity_between(const activity_t *activity, int64_t from_ps, int64_t to_ps);

#endif
