#include "commands/animation.h"

#include <math.h>

#include "formats/gif.h"

#define USUAL_FPS 25
#define CENTISECOND (10 * COG_MS)

typedef struct {
    playback_t *playback;
    cog_camera_t *camera;
    cog_gif_t *gif;
    uint32_t width, height;
    int64_t from_ps, period_ps;
} film_t;

/* A GIF counts in hundredths of a second. Rounding the start of each frame keeps it from drifting.
 */
static int64_t centiseconds_before(const film_t *film, int64_t frame)
{
    return (frame * film->period_ps + CENTISECOND / 2) / CENTISECOND;
}

static int64_t end_ps(const film_t *film, const options_t *options)
{
    const cog_replay_t *replay = film->playback->replay;
    if (options->to_ps != COG_NEVER || !replay->has_ended) return options->to_ps;
    const int64_t settling_ps = cog_module_settling_ps(&replay->module);
    return cog_input_end_ps(replay->input) - replay->input->origin_ps +
           (cog_view_needs_glass(film->camera->framing.view) ? settling_ps : film->period_ps);
}

/* The first frame after this one that can differ from it. */
static int64_t next_frame(const film_t *film, int64_t frame, int64_t until_ps)
{
    const cog_replay_t *replay = film->playback->replay;
    if (!cog_module_is_still(&replay->module)) return frame + 1;
    if (replay->waiting_count > 0)
        until_ps = cog_min(until_ps, replay->waiting->at_ps - replay->input->origin_ps);
    return cog_max(frame + 1, (until_ps - film->from_ps + film->period_ps - 1) / film->period_ps);
}

static bool add_frame(film_t *film, FILE *file, int64_t centiseconds, cog_error_t *error)
{
    const cog_image_t *image =
        cog_camera_take(film->camera, &film->playback->replay->module, error);
    if (!image) return false;
    if (!film->gif) {
        cog_pixel_t palette[COG_PALETTE_SIZE];
        cog_camera_palette(film->camera, palette);
        film->width = image->width;
        film->height = image->height;
        film->gif = cog_gif_begin(file, image->width, image->height, palette, error);
    } else if (image->width != film->width || image->height != film->height) {
        return COG_FAIL(error,
                        "the ram view changes shape at %.3f s, when the number of lines is "
                        "set; begin later, with --from",
                        cog_seconds(cog_replay_now_ps(film->playback->replay)));
    }
    return film->gif && cog_gif_add(film->gif, image, (uint64_t)centiseconds, error);
}

bool write_animation(FILE *file, playback_t *playback, cog_camera_t *camera,
                     const options_t *options, cog_error_t *error)
{
    film_t film = {
        .playback = playback,
        .camera = camera,
        .from_ps = options->from_ps == COG_NEVER ? 0 : options->from_ps,
        .period_ps =
            (int64_t)ceil((double)COG_SECOND / (options->fps > 0 ? options->fps : USUAL_FPS)),
    };
    if (options->to_ps <= film.from_ps) return COG_FAIL(error, "--to must be later than --from");
    bool is_fine = true;
    for (int64_t frame = 0; is_fine && !ferror(file);) {
        is_fine = playback_run(playback, film.from_ps + frame * film.period_ps, error);
        playback->goal_ps = end_ps(&film, options);
        const int64_t next = is_fine ? next_frame(&film, frame, playback->goal_ps) : frame;
        const int64_t centiseconds =
            centiseconds_before(&film, next) - centiseconds_before(&film, frame);
        is_fine = is_fine && add_frame(&film, file, centiseconds, error);
        frame = next;
        if (film.from_ps + frame * film.period_ps >= playback->goal_ps) break;
    }
    return film.gif && cog_gif_end(film.gif, is_fine, error);
}
