/* Which channel of a capture is which pin, and so which bus it is. */
#ifndef COG_REPLAY_PIN_MAP_H
#define COG_REPLAY_PIN_MAP_H

#include "formats/capture.h"
#include "module/model.h"
#include "replay/pin_names.h"

typedef enum {
    COG_UNCONNECTED,
    COG_BY_NAME,
    COG_BY_OPTION,
    COG_TIED_LOW,
    COG_TIED_HIGH
} cog_link_t;

typedef struct {
    cog_link_t link;
    const cog_channel_t *channel;
    uint32_t bit;
    cog_match_t match;
    const cog_channel_t *rival; /* another wire whose name fits as well */
} cog_probe_t;

typedef struct {
    const cog_capture_t *capture;
    cog_probe_t probes[COG_ROLE_COUNT];
} cog_pin_map_t;

/* Takes "A0=D2,CS=low" (or NULL), and finds the other pins by their names. */
bool cog_pin_map_init(cog_pin_map_t *map, const cog_capture_t *capture, const char *option,
                      cog_error_t *error);

/* The bus that the pins found point to, else the model's own. */
cog_bus_kind_t cog_pin_map_bus(const cog_pin_map_t *map, const cog_model_t *model);

/* Fails if the bus needs a pin that is missing or in doubt. If a name was matched loosely,
 * `remark` tells the user what was chosen. */
bool cog_pin_map_route(cog_pin_map_t *map, cog_bus_kind_t bus, cog_routing_t *routing,
                       cog_error_t *remark, cog_error_t *error);

#endif
