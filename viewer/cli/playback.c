#include "cli/playback.h"

#include <stdarg.h>

#include "base/text.h"

void tell(const char *format, ...)
{
    char text[2 * sizeof(cog_error_t)];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cog_make_plain(text, false);
    (void)fprintf(stderr, "cogemu: %s\n", text);
}

bool playback_open(playback_t *playback, const cog_replay_options_t *options, bool has_glass,
                   cog_error_t *error)
{
    cog_replay_options_t own = *options;
    own.has_glass = has_glass;
    *playback = (playback_t){cog_replay_open(&own, error), progress_begin(), COG_NEVER};
    if (!playback->replay) return false;
    const char *remark = playback->replay->input->remark.message;
    if (remark[0]) tell("%s", remark);
    return true;
}

void playback_close(playback_t *playback)
{
    progress_end(&playback->progress);
    cog_replay_close(playback->replay);
}

bool playback_run(playback_t *playback, int64_t until_ps, cog_error_t *error)
{
    enum { EDGES_BETWEEN_LOOKS = 1 << 16 };
    cog_replay_t *replay = playback->replay;
    cog_pull_t pull = COG_GOT;
    while (pull == COG_GOT) {
        cog_step_t step;
        for (uint32_t i = 0; i < EDGES_BETWEEN_LOOKS && pull == COG_GOT; i++)
            pull = cog_replay_step(replay, until_ps, &step, error);
        progress_show(&playback->progress, cog_replay_now_ps(replay), playback->goal_ps);
    }
    return pull == COG_ENDED;
}
