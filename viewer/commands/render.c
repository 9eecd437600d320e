#include <string.h>

#include "base/text.h"
#include "commands/animation.h"
#include "commands/commands.h"
#include "formats/pictures.h"
#include "io/output.h"

typedef enum { KIND_PNG, KIND_GIF, KIND_PBM, KIND_PGM, KIND_TEXT } kind_t;

typedef struct {
    const options_t *options;
    kind_t kind;
    cog_view_t view;
    playback_t playback;
    camera_t *camera;
} job_t;

static bool is_to_terminal(const options_t *options)
{
    return !options->output || strcmp(options->output, "-") == 0;
}

static bool choose_kind(job_t *job, cog_error_t *error)
{
    static const char *const endings[] = {".png", ".gif", ".pbm", ".pgm", ".txt"};
    job->kind = KIND_TEXT;
    if (is_to_terminal(job->options)) return true;
    const char *output = job->options->output;
    if (cog_is_same_file(output, job->options->replay.input))
        return COG_FAIL_AT(error, output, 0, "this is the input, and would be written over");
    for (job->kind = 0; job->kind < COG_COUNT(endings); job->kind++)
        if (cog_ends_with(output, endings[job->kind])) return true;
    return COG_FAIL_AT(error, output, 0,
                       "unknown kind of output; allowed: .png, .gif, .pbm, .pgm, .txt");
}

static bool choose_view(job_t *job, cog_error_t *error)
{
    const options_t *options = job->options;
    const bool is_colour = job->kind == KIND_PNG || job->kind == KIND_GIF;
    const cog_view_t usual = is_colour ? COG_VIEW_GLASS : COG_VIEW_PIXELS;
    job->view = options->has_view ? options->view : usual;
    if (job->view == COG_VIEW_GLASS && (job->kind == KIND_PBM || job->kind == KIND_TEXT))
        return COG_FAIL(error,
                        "the glass view is a photograph; write it with -o to .png, .gif or .pgm");
    if (job->kind == KIND_GIF)
        return options->at_ps == COG_NEVER ||
               COG_FAIL(error, "a .gif is a stretch of time; use --from and --to, not --at");
    return (options->from_ps == COG_NEVER && options->to_ps == COG_NEVER && options->fps == 0) ||
           COG_FAIL(error, "--from, --to and --fps are for a .gif; a still picture takes --at");
}

static bool run_to_moment(job_t *job, cog_error_t *error)
{
    playback_t *playback = &job->playback;
    playback->goal_ps = job->options->at_ps;
    if (!playback_run(playback, job->options->at_ps, error)) return false;
    progress_end(&playback->progress);
    cog_module_t *module = &playback->replay->module;
    if (job->options->at_ps == COG_NEVER && cog_view_needs_glass(job->view))
        cog_module_advance(module, module->now_ps + cog_module_settling_ps(module));
    return true;
}

static void write_text(const job_t *job, FILE *file)
{
    const cog_replay_t *replay = job->playback.replay;
    if (cog_model_has_characters(replay->model) && job->view != COG_VIEW_SHADE) {
        char text[COG_TEXT_SIZE];
        cog_view_text(&replay->module, replay->model, job->view, text);
        (void)fputs(text, file);
    } else {
        cog_view_dots(&replay->module, job->view, &job->camera->dots);
        cog_write_blocks(file, &job->camera->dots);
    }
}

static bool write_screen(job_t *job, FILE *file, cog_error_t *error)
{
    if (job->kind == KIND_GIF)
        return write_animation(file, &job->playback, job->camera, job->options, error);
    if (job->kind == KIND_TEXT) {
        write_text(job, file);
        return true;
    }
    const cog_image_t *image = camera_take(job->camera, &job->playback.replay->module, error);
    if (!image) return false;
    if (job->kind == KIND_PBM) cog_write_pbm(file, image);
    if (job->kind == KIND_PGM) cog_write_pgm(file, image);
    return job->kind != KIND_PNG || cog_write_png(file, image, error);
}

static bool render(job_t *job, cog_error_t *error)
{
    const options_t *options = job->options;
    if (!choose_kind(job, error) || !choose_view(job, error) ||
        !playback_open(&job->playback, &options->replay, cog_view_needs_glass(job->view), error))
        return false;
    job->camera = camera_create(options, job->view, job->playback.replay->model, error);
    if (!job->camera || (job->kind != KIND_GIF && !run_to_moment(job, error))) return false;
    if (is_to_terminal(options)) return write_screen(job, stdout, error);
    cog_output_t output;
    return cog_output_open(&output, options->output, error) &&
           cog_output_close(&output, write_screen(job, output.file, error), error);
}

status_t command_render(const options_t *options, cog_error_t *error)
{
    job_t job = {.options = options};
    const bool has_worked = render(&job, error);
    camera_free(job.camera);
    playback_close(&job.playback);
    return status_of(has_worked);
}
