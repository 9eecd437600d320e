/* A recording of named channels, read as a stream of edges. Each format fills in a cog_capture_t.
 *
 * Open it, look at its channels, say which go to which pins, and then pull edges. Only the changes
 * of routed channels are reported, and nothing is kept.
 */
#ifndef COG_FORMATS_CAPTURE_H
#define COG_FORMATS_CAPTURE_H

#include "bus/bus.h"
#include "io/stream.h"

enum {
    COG_MAX_CHANNELS = 200000,
    COG_MAX_CHANNEL_NAME = 1024,
    COG_MAX_VECTOR_BITS = 64, /* that can be routed; a vector may be wider */
    COG_MAX_ROUTES = 32,
};

typedef struct {
    char *name;      /* with its scopes, if the format has them: "top.lcd.cs" */
    uint32_t width;  /* in bits */
    uint32_t signal; /* the format's own number for it, which two names for one wire share */
} cog_channel_t;

typedef struct {
    uint32_t signal;
    uint32_t bit; /* 0 is the least significant */
    uint32_t pin;
} cog_route_t;

typedef struct {
    cog_route_t routes[COG_MAX_ROUTES];
    size_t route_count;
    uint32_t resting_pins; /* of the pins that have no channel, and of the others until recorded */
} cog_routing_t;

typedef struct cog_capture cog_capture_t;
struct cog_capture {
    cog_stream_t *stream;
    cog_channel_t *channels;
    size_t channel_count, channel_room;
    int64_t sample_ps; /* an edge came up to this long before its recorded time */
    int64_t end_ps;    /* known once the edges have ended */
    cog_routing_t routing;

    /* The first edge gives the levels at the start, whether or not they differ from rest. */
    cog_pull_t (*next)(cog_capture_t *capture, cog_edge_t *edge, cog_error_t *error);
    void (*close)(cog_capture_t *capture);
    void *reader;
};

/* Each reads the header. `sample_hz` serves a file that states no rate, and may be 0. */
bool cog_vcd_open(cog_capture_t *capture, int64_t sample_hz, cog_error_t *error);
bool cog_sigrok_open(cog_capture_t *capture, int64_t sample_hz, cog_error_t *error);

bool cog_capture_add_channel(cog_capture_t *capture, const char *name, uint32_t width,
                             uint32_t signal, cog_error_t *error);

/* Frees all but the stream, whether or not opening worked. */
void cog_capture_close(cog_capture_t *capture);

/* The time of a sample. False past COG_MAX_TIME_PS. */
bool cog_sample_time(uint64_t sample, int64_t sample_hz, int64_t *time_ps);

#endif
