/* A trace to edges: it plays the microcontroller. */
#ifndef COG_REPLAY_PLAYER_H
#define COG_REPLAY_PLAYER_H

#include "base/place.h"
#include "formats/trace.h"
#include "module/sender.h"

enum { COG_PLAYER_LOOKAHEAD = 256 };

typedef struct {
    cog_trace_t trace;

    /* What the trace says of itself before its first transfer. */
    char *model;
    uint64_t model_line;
    bool has_bus;
    cog_bus_kind_t bus;
    uint64_t bus_line;
    cog_statement_t ahead[COG_PLAYER_LOOKAHEAD];
    size_t ahead_count, ahead_taken;

    cog_host_t host;
    size_t edges_taken;
    cog_statement_t statement;
    bool is_in_burst;
    cog_burst_t burst;
    size_t item;
    uint32_t repeats_done;
    cog_place_t place;
} cog_player_t;

/* Reads up to the first transfer. Call cog_player_close() even if this fails. */
bool cog_player_open(cog_player_t *player, cog_stream_t *stream, cog_error_t *error);
void cog_player_close(cog_player_t *player);

/* `at_ps` is on the module's time axis, and so are the edges. */
void cog_player_start(cog_player_t *player, const cog_chip_t *chip, int64_t at_ps);

/* The chip must have been given every earlier edge. At the end, host.now_ps is the trace's. */
cog_pull_t cog_player_next(cog_player_t *player, const cog_chip_t *chip, cog_edge_t *edge,
                           cog_error_t *error);

#endif
