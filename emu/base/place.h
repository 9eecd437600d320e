/* Where in a trace an edge came from. All zero for a capture. */
#ifndef COG_BASE_PLACE_H
#define COG_BASE_PLACE_H

#include "base/base.h"

typedef struct {
    uint64_t line;
    const char *source;     /* that line; it lasts until the next edge is asked for */
    uint32_t column, width; /* of the byte being sent; a width of 0 if there is none */
    bool is_patient;        /* the host has no clock of its own, and waits while the chip is busy */
} cog_place_t;

#endif
