/* Building and running AVR programs, and reading their recordings. */
#ifndef TESTS_AVR_PROBE_H
#define TESTS_AVR_PROBE_H

#include "cogemu/cogemu.h"
#include "support/shell.h"

#define SKETCH_DIR BUILD_DIR "/avr"
/* A probe's mark is on A0. */
#define SPI_WIRING "-m MI12864H-G-5 --pins A0=PB1,SCL=PB5,SI=PB3"

/* Prints why, if not. */
bool can_run_firmware(void);

/* Makes probe.elf of what comes before main() and of its body, after sketches/probe.h. */
void build_probe(const char *mcu, const char *declarations, const char *body);
/* Runs probe.elf at 16 MHz, and leaves probe.vcd and probe.txt. Fails unless the status is 0. */
result_t run_probe(const char *options);
/* Both, on an ATmega328P with SPI_WIRING, where PB1, PB2, PB3 and PB5 are first made outputs. */
result_t probe(const char *declarations, const char *body);

typedef enum { FALLS, RISES, CHANGES } slope_t;

/* The edges of one pin in a recording, in cycles of 16 MHz. They last for the next 7 calls. */
typedef struct {
    size_t count;
    int64_t cycles[1 << 15];
    uint32_t pins[1 << 15]; /* all of them, just after */
} edges_t;

const edges_t *edges_of(const char *recording, uint32_t pin, slope_t slope);
/* From one edge to the next. Fails if there are too few. */
int64_t gap_after(const edges_t *edges, size_t index);
/* The edges of MARK(). */
const edges_t *marks(void);

#endif
