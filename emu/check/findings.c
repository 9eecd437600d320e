#include "check/findings.h"

#include <math.h>
#include <stdlib.h>

cog_found_t *cog_raise(cog_findings_t *findings, cog_rule_t rule, uint32_t key,
                       cog_severity_t severity, const cog_mark_t *mark)
{
    size_t i = 0;
    while (i < findings->count &&
           (findings->items[i].rule != rule || findings->items[i].key != key))
        i++;
    cog_found_t fresh = {.rule = rule,
                         .key = key,
                         .severity = severity,
                         .count = 1,
                         .mark = *mark,
                         .caused_by = rule};
    cog_found_t *found = &findings->repeat;
    if (i < findings->count) {
        fresh.count = ++findings->items[i].count;
        fresh.spoils = findings->items[i].spoils;
        if (severity > findings->items[i].severity) found = &findings->items[i];
    } else if (i < COG_MAX_FINDINGS) {
        found = &findings->items[findings->count++];
    }
    *found = fresh;
    return found;
}

cog_found_t *cog_find(cog_findings_t *findings, cog_rule_t rule)
{
    for (size_t i = 0; i < findings->count; i++)
        if (findings->items[i].rule == rule) return &findings->items[i];
    return NULL;
}

static int compare(const void *one, const void *other)
{
    const cog_found_t *a = one;
    const cog_found_t *b = other;
    if (a->mark.at_ps != b->mark.at_ps) return a->mark.at_ps < b->mark.at_ps ? -1 : 1;
    if (a->rule != b->rule) return a->rule < b->rule ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

/* A mere note explains nothing graver. */
static bool explains(const cog_found_t *cause, const cog_found_t *effect)
{
    if (cause->rule >= effect->rule) return false;
    if (cause->severity == COG_NOTE && effect->severity != COG_NOTE) return false;
    return cog_rule_explains(cause->rule, effect->rule) || (cause->spoils & effect->blames) ||
           cause->rule == effect->caused_by;
}

/* When the fault is in the recording and not in the firmware, what follows from it is no error. */
static bool blames_the_input(const cog_found_t *found)
{
    return found->rule == COG_UNDERSAMPLED || found->rule == COG_NO_INIT;
}

void cog_fold(cog_findings_t *findings)
{
    cog_found_t *items = findings->items;
    qsort(items, findings->count, sizeof *items, compare);
    for (size_t i = 0; i < findings->count; i++) {
        items[i].parent = i;
        for (size_t j = 0; j < findings->count; j++)
            if (explains(&items[j], &items[i]) && items[j].rule < items[items[i].parent].rule)
                items[i].parent = j;
    }
    for (size_t i = 0; i < findings->count; i++) {
        size_t root = i;
        while (items[root].parent != root)
            root = items[root].parent;
        items[i].parent = root;
        if (items[i].severity > items[root].severity && !blames_the_input(&items[root]))
            items[root].severity = items[i].severity;
    }
}

cog_span_t cog_span(int64_t time_ps)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double value = (double)time_ps / (double)COG_NS;
    size_t unit = 0;
    for (; fabs(value) >= 1000 && unit + 1 < COG_COUNT(units); unit++)
        value /= 1000;
    cog_span_t span = {""};
    COG_APPEND(span.text, "%.4g %s", value, units[unit]);
    return span;
}

cog_span_t cog_rate(int64_t period_ps)
{
    const double kilohertz = 1e9 / (double)cog_max(period_ps, 1);
    cog_span_t rate = {""};
    COG_APPEND(rate.text, kilohertz < 999.5 ? "%.3g kHz" : "%.3g MHz",
               kilohertz < 999.5 ? kilohertz : kilohertz / 1000);
    return rate;
}
