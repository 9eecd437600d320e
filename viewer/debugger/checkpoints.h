/* Snapshots along a run, spaced by the work that it takes to get from one to the next. When there
 * are too many, every other one goes and the spacing doubles, so their memory is bounded. */
#ifndef VIEWER_DEBUGGER_CHECKPOINTS_H
#define VIEWER_DEBUGGER_CHECKPOINTS_H

#include "debugger/moment.h"

enum { MOST_CHECKPOINTS = 256 };

typedef struct {
    moment_t *moments[MOST_CHECKPOINTS];
    size_t count;
    uint64_t spacing, due; /* in the work of one edge */
} checkpoints_t;

/* Where to go: to a time, or to just after the n-th of something. */
typedef struct {
    int64_t at_ps; /* COG_NEVER for a count */
    count_t kind;
    uint64_t count;
} goal_t;

static inline goal_t goal_at(int64_t at_ps)
{
    return (goal_t){at_ps, COUNT_EVENTS, UINT64_MAX};
}

static inline goal_t goal_after(count_t kind, uint64_t count)
{
    return (goal_t){COG_NEVER, kind, count};
}

/* Whether playing on from a moment leads there. */
static inline bool goal_lies_ahead(goal_t goal, const moment_t *moment)
{
    return moment->module.now_ps <= goal.at_ps && moment->ledger.counts[goal.kind] < goal.count;
}

/* Latching a row of the glass costs about as much as this many edges. */
static inline uint64_t work_done(const log_cursor_t *cursor, const cog_module_t *module)
{
    return cursor->count + 60 * module->glass.slots_visited;
}

bool checkpoints_add(checkpoints_t *checkpoints, const log_cursor_t *cursor, const ledger_t *ledger,
                     const cog_module_t *module, cog_error_t *error);

/* The last from which the goal lies ahead, or else the first. */
const moment_t *checkpoints_find(const checkpoints_t *checkpoints, goal_t goal);

/* Frees those before the last that is at or before this offset in the log. */
void checkpoints_forget(checkpoints_t *checkpoints, uint64_t offset);
void checkpoints_free(checkpoints_t *checkpoints);

#endif
