/* A trace or a capture, recognised by its content, as one source of edges. */
#ifndef COG_REPLAY_INPUT_H
#define COG_REPLAY_INPUT_H

#include "replay/pin_map.h"
#include "replay/player.h"

typedef struct {
    cog_stream_t *stream;
    bool is_trace;
    cog_player_t player;
    cog_capture_t capture;
    cog_pin_map_t pin_map;
    int64_t start_ps;   /* its first moment on its own axis: 0, unless that is negative */
    int64_t origin_ps;  /* the input's time 0, on the module's axis */
    cog_error_t remark; /* for the user, if not empty */
} cog_input_t;

/* Takes the stream over, and passes a NULL one through as a failure. `pins` and `sample_hz` are
 * for a capture, and may be NULL and 0. */
cog_input_t *cog_input_open(cog_stream_t *stream, const char *pins, int64_t sample_hz,
                            cog_error_t *error);
void cog_input_close(cog_input_t *input);

/* The bus that the input says or suggests, else the model's own. Fails if the chip lacks it. */
bool cog_input_bus(const cog_input_t *input, const cog_model_t *model, cog_bus_kind_t *bus,
                   cog_error_t *error);

/* Connects it to the chip's bus, to begin at this time. */
bool cog_input_start(cog_input_t *input, const cog_chip_t *chip, int64_t origin_ps,
                     cog_error_t *error);

/* Edges, and then the end, on the module's time axis. */
cog_pull_t cog_input_next(cog_input_t *input, const cog_chip_t *chip, cog_edge_t *edge,
                          cog_error_t *error);
int64_t cog_input_end_ps(const cog_input_t *input);

/* False if it holds only bytes, so that the timing of its edges is made up. */
bool cog_input_has_timing(const cog_input_t *input);

/* The pins whose levels the input gives. The others are tied, or were not recorded. */
uint32_t cog_input_known_pins(const cog_input_t *input);

#endif
