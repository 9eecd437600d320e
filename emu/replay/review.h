/* A checker for a replay. */
#ifndef COG_REPLAY_REVIEW_H
#define COG_REPLAY_REVIEW_H

#include "check/checker.h"
#include "replay/replay.h"

/* Call before the first step, with the options that it was opened with. */
cog_checker_t *cog_review_begin(const cog_replay_t *replay, const cog_replay_options_t *options,
                                cog_error_t *error);

/* As cog_replay_step(), with the checker looking on. */
static inline cog_pull_t cog_review_step(cog_replay_t *replay, cog_checker_t *checker,
                                         int64_t until_ps, cog_step_t *step, cog_error_t *error)
{
    const cog_pull_t pull = cog_replay_step(replay, until_ps, step, error);
    if (pull == COG_GOT)
        cog_checker_observe(checker, &replay->module, step, cog_replay_place(replay));
    return pull;
}

#endif
