#include "replay/review.h"

cog_checker_t *cog_review_begin(const cog_replay_t *replay, const cog_replay_options_t *options,
                                cog_error_t *error)
{
    const cog_input_t *input = replay->input;
    const bool has_timing = cog_input_has_timing(input);
    const cog_evidence_t evidence = {
        .is_recording = !input->file.starts_at_power_on,
        .has_prelude = options->prelude != NULL,
        .has_timing = has_timing,
        .sample_ps = input->capture.sample_ps,
        .origin_ps = input->origin_ps,
        .known_pins =
            cog_input_known_pins(input) & (has_timing ? UINT32_MAX : ~(uint32_t)COG_PIN_RES),
    };
    return cog_checker_create(replay->model, &replay->module, &evidence, error);
}
