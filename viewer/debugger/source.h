/* What the debugger records: a replayed input, or running firmware. Times are the module's. */
#ifndef VIEWER_DEBUGGER_SOURCE_H
#define VIEWER_DEBUGGER_SOURCE_H

#include "check/checker.h"
#include "cli/options.h"
#include "debugger/spool.h"

enum { MOST_BUTTONS = 32, PATH_SIZE = 4096 };

/* What to open. The two names stand in for those in the options, so that a copy is whole. */
typedef struct {
    options_t options;
    char input[PATH_SIZE], model[PATH_SIZE];
    spool_t *spool; /* if the input can be read only once */
} setup_t;

/* What never changes once it is open, and so may be read from any thread. */
typedef struct {
    const cog_model_t *model;
    int64_t origin_ps; /* the input's time 0 */
    uint32_t known_pins;
    bool has_timing;
    bool is_paced; /* it would run for ever, so it is run only as far as it is watched */
    const char *buttons[MOST_BUTTONS];
    size_t button_count;
} source_facts_t;

typedef struct source source_t;
struct source {
    source_facts_t facts;
    const cog_module_t *module;
    const cog_checker_t *checker;
    const cog_place_t *place; /* of the last edge; NULL if there are no lines */

    /* As cog_review_step(). `until_ps` is COG_NEVER unless it is paced. */
    cog_pull_t (*step)(source_t *source, int64_t until_ps, cog_step_t *step, cog_error_t *error);
    /* After COG_ENDED: whether that is for good. */
    bool (*has_ended)(const source_t *source);
    /* From 0 to 1; negative if it cannot be known. NULL if it is paced. */
    double (*share_done)(const source_t *source);
    void (*press)(source_t *source, size_t button, bool is_down); /* NULL without buttons */
    /* Tells on standard error what the user should know by now. */
    void (*tell)(source_t *source, const cog_report_t *report, bool has_ended);
    /* Fails if something that it was writing could not be completed. */
    bool (*close)(source_t *source, cog_error_t *error);
};

/* The names in the options must outlive it. */
source_t *source_of_input(const cog_replay_options_t *options, cog_error_t *error);
source_t *source_of_firmware(const options_t *options, cog_error_t *error);

#endif
