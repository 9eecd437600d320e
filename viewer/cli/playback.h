/* A replay as the commands use it: with remarks and progress on standard error. */
#ifndef VIEWER_CLI_PLAYBACK_H
#define VIEWER_CLI_PLAYBACK_H

#include "cli/options.h"
#include "cli/progress.h"

typedef struct {
    cog_replay_t *replay;
    progress_t progress;
    int64_t goal_ps; /* for the progress line; COG_NEVER if unknown */
} playback_t;

/* Call playback_close() even if this fails. */
bool playback_open(playback_t *playback, const cog_replay_options_t *options, bool has_glass,
                   cog_error_t *error);
void playback_close(playback_t *playback);

/* As cog_replay_run(). */
bool playback_run(playback_t *playback, int64_t until_ps, cog_error_t *error);

/* Prints "cogemu: ..." on standard error. */
void tell(const char *format, ...) COG_PRINTF(1);

#endif
