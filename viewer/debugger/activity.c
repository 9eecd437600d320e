#include "debugger/activity.h"

#include <string.h>

static int64_t bin_of(const activity_t *activity, int64_t at_ps)
{
    return cog_max(at_ps - activity->start_ps, 0) >> activity->shift;
}

static traffic_t sum_of(traffic_t one, traffic_t other)
{
    return (traffic_t){one.commands + other.commands, one.data + other.data};
}

void activity_note(activity_t *activity, int64_t at_ps, bool is_data)
{
    traffic_t *bins = activity->bins;
    for (; bin_of(activity, at_ps) >= ACTIVITY_BINS; activity->shift++) {
        for (size_t i = 0; i < ACTIVITY_BINS / 2; i++)
            bins[i] = sum_of(bins[2 * i], bins[2 * i + 1]);
        memset(bins + ACTIVITY_BINS / 2, 0, sizeof activity->bins / 2);
    }
    traffic_t *bin = &bins[bin_of(activity, at_ps)];
    ++*(is_data ? &bin->data : &bin->commands);
}

traffic_t activity_between(const activity_t *activity, int64_t from_ps, int64_t to_ps)
{
    traffic_t sum = {0, 0};
    const int64_t last = cog_min(bin_of(activity, to_ps), ACTIVITY_BINS - 1);
    for (int64_t i = bin_of(activity, from_ps); i <= last; i++)
        sum = sum_of(sum, activity->bins[i]);
    return sum;
}
