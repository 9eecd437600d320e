/* The fast way through an input, for a caller who need not see each edge. It leaves the module and
 * the checker just as stepping does. */
#ifndef COG_REPLAY_RUSH_H
#define COG_REPLAY_RUSH_H

#include "replay/review.h"

/* As cog_review_step(), for about so many edges at a time. `checker` may be NULL. */
cog_pull_t cog_rush(cog_replay_t *replay, cog_checker_t *checker, int64_t until_ps,
                    size_t edge_count, cog_error_t *error);

#endif
