/* What the graphic sketches draw. It has no symmetry, so a mirrored or shifted picture differs. */
#ifndef PATTERN_H
#define PATTERN_H

#include <stdint.h>

static inline uint8_t pattern(uint8_t page, uint8_t column)
{
    return (uint8_t)(column * 7 + page * 29 + (column >> 3));
}

#endif
