#include "replay/input.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { SNIFFED_BYTES = 4096 };

static bool open_by_content(cog_input_t *input, int64_t sample_hz, cog_error_t *error)
{
    cog_stream_t *stream = input->stream;
    if (!cog_stream_want(stream, SNIFFED_BYTES, error)) return false;
    if (cog_stream_begins(stream, "PK", 2))
        return cog_sigrok_open(&input->capture, sample_hz, error);

    const char *text = (const char *)stream->bytes + stream->start;
    const size_t count = (size_t)cog_min((int64_t)cog_stream_unread(stream), SNIFFED_BYTES);
    size_t first = 0;
    while (first < count && cog_is_space(text[first]))
        first++;
    if (first == count && stream->has_ended)
        return COG_FAIL_AT(error, stream->name, 0, "it is empty");
    if (first < count && text[first] == '$') return cog_vcd_open(&input->capture, sample_hz, error);
    if (memchr(text, '\0', count))
        return COG_FAIL_AT(error, stream->name, 0,
                           "this is not a .trace, a VCD or a sigrok .sr file; export it as VCD");
    input->is_trace = true;
    return cog_player_open(&input->player, stream, error);
}

cog_input_t *cog_input_open(cog_stream_t *stream, const char *pins, int64_t sample_hz,
                            cog_error_t *error)
{
    cog_input_t *input = stream ? cog_allocate(1, sizeof *input, error) : NULL;
    if (!input) {
        cog_stream_close(stream);
        return NULL;
    }
    input->stream = input->capture.stream = stream;
    if (open_by_content(input, sample_hz, error) &&
        (input->is_trace || cog_pin_map_init(&input->pin_map, &input->capture, pins, error)))
        return input;
    cog_input_close(input);
    return NULL;
}

void cog_input_close(cog_input_t *input)
{
    if (!input) return;
    cog_player_close(&input->player);
    cog_capture_close(&input->capture);
    cog_stream_close(input->stream);
    free(input);
}

bool cog_input_bus(const cog_input_t *input, const cog_model_t *model, cog_bus_kind_t *bus,
                   cog_error_t *error)
{
    const cog_player_t *player = &input->player;
    if (input->is_trace)
        *bus = player->has_bus ? player->bus : model->board.bus;
    else
        *bus = cog_pin_map_bus(&input->pin_map, model);
    return cog_chip_require_bus(model->chip, *bus, error) ||
           COG_FAIL_AT(error, input->stream->name, player->bus_line, "%s%s",
                       input->is_trace ? "" : "its channel names point to a bus, but ",
                       error->message);
}

bool cog_input_start(cog_input_t *input, const cog_chip_t *chip, int64_t origin_ps,
                     cog_error_t *error)
{
    input->origin_ps = origin_ps - input->start_ps;
    if (input->is_trace) cog_player_start(&input->player, chip, origin_ps);
    return input->is_trace || cog_pin_map_route(&input->pin_map, chip->board.bus,
                                                &input->capture.routing, &input->remark, error);
}

cog_pull_t cog_input_next(cog_input_t *input, const cog_chip_t *chip, cog_edge_t *edge,
                          cog_error_t *error)
{
    if (input->is_trace) return cog_player_next(&input->player, chip, edge, error);
    const cog_pull_t pull = input->capture.next(&input->capture, edge, error);
    if (pull == COG_GOT) edge->at_ps += input->origin_ps;
    return pull;
}

int64_t cog_input_end_ps(const cog_input_t *input)
{
    return input->is_trace ? input->player.host.now_ps : input->origin_ps + input->capture.end_ps;
}

bool cog_input_has_timing(const cog_input_t *input)
{
    return input->is_trace || input->capture.reader;
}

uint32_t cog_input_known_pins(const cog_input_t *input)
{
    if (input->is_trace) return UINT32_MAX;
    uint32_t pins = 0;
    for (size_t i = 0; i < input->capture.routing.route_count; i++)
        pins |= input->capture.routing.routes[i].pin;
    return pins;
}
