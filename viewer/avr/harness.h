/* Levels along the wires, both ways. */
#ifndef VIEWER_AVR_HARNESS_H
#define VIEWER_AVR_HARNESS_H

#include "avr/mcu/mcu.h"
#include "avr/wiring.h"
#include "module/module.h"

typedef struct {
    wiring_t wiring;
    mcu_t *mcu;
    const uint8_t *levels;
    uint32_t fed_pins, fed_levels; /* what the module drives */
} harness_t;

/* Before the run. `wiring` is already filled in. */
void harness_connect(harness_t *harness, mcu_t *mcu, cog_bus_kind_t bus);

/* The levels at the module, its own answer among them. */
uint32_t harness_pins(const harness_t *harness);

/* Puts on the wires what the module drives now: read data or an acknowledge. */
void harness_feed(harness_t *harness, const cog_module_t *module);

/* The pins that the module drives to one level and the microcontroller to the other. */
uint32_t harness_contested_pins(const harness_t *harness);

#endif
