#include "debugger/checkpoints.h"

#include <stdlib.h>

enum { FIRST_SPACING = 1 << 15 };

static void thin_out(checkpoints_t *checkpoints)
{
    for (size_t i = 0; i < checkpoints->count; i += 2) {
        free(checkpoints->moments[i + 1]);
        checkpoints->moments[i / 2] = checkpoints->moments[i];
    }
    checkpoints->count /= 2;
    checkpoints->spacing *= 2;
}

bool checkpoints_add(checkpoints_t *checkpoints, const log_cursor_t *cursor, const ledger_t *ledger,
                     const cog_module_t *module, cog_error_t *error)
{
    if (checkpoints->count == 0) checkpoints->spacing = FIRST_SPACING;
    if (checkpoints->count == MOST_CHECKPOINTS) thin_out(checkpoints);
    moment_t *moment = cog_allocate(1, sizeof *moment, error);
    if (!moment) return false;
    moment->cursor = *cursor;
    moment->ledger = *ledger;
    moment->module = *module;
    checkpoints->moments[checkpoints->count++] = moment;
    checkpoints->due = work_done(cursor, module) + checkpoints->spacing;
    return true;
}

const moment_t *checkpoints_find(const checkpoints_t *checkpoints, goal_t goal)
{
    size_t index = checkpoints->count - 1;
    while (index > 0 && !goal_lies_ahead(goal, checkpoints->moments[index]))
        index--;
    return checkpoints->moments[index];
}

void checkpoints_forget(checkpoints_t *checkpoints, uint64_t offset)
{
    moment_t **moments = checkpoints->moments;
    size_t first = 0;
    while (first + 1 < checkpoints->count && moments[first + 1]->cursor.offset <= offset)
        free(moments[first++]);
    checkpoints->count -= first;
    for (size_t i = 0; i < checkpoints->count; i++)
        moments[i] = moments[first + i];
}

void checkpoints_free(checkpoints_t *checkpoints)
{
    for (size_t i = 0; i < checkpoints->count; i++)
        free(checkpoints->moments[i]);
}
