/* libcogemu: a chip-on-glass LCD module, driven at its pins.
 *
 * Instances are independent. The library has no global state, never reads the wall clock, and
 * never prints or exits: the same calls always give the same results.
 */
#ifndef COGEMU_COGEMU_H
#define COGEMU_COGEMU_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define COG_API __attribute__((visibility("default")))
#else
#define COG_API
#endif

/* One bit a pin. A set bit is a high level, whether the pin is active high or low. */
enum {
    COG_PIN_DATA = 0xFF, /* D7..D0 */
    COG_PIN_CS = 1 << 8,
    COG_PIN_A0 = 1 << 9,
    COG_PIN_RES = 1 << 10,
    COG_PIN_SCL = 1 << 11,
    COG_PIN_SI = 1 << 12,
    COG_PIN_SDA = COG_PIN_SI,
    COG_PIN_E = 1 << 13,
    COG_PIN_RW = 1 << 14,
    COG_PIN_WR = 1 << 15,
    COG_PIN_RD = 1 << 16,
    /* Deselected, out of reset, and no strobe active. */
    COG_PINS_IDLE = COG_PIN_DATA | COG_PIN_CS | COG_PIN_RES | COG_PIN_SCL | COG_PIN_SI |
                    COG_PIN_WR | COG_PIN_RD,
};

/* Why a call failed: one line of plain UTF-8, with the file and place where there is one. */
typedef struct {
    char message[1024];
} cog_error_t;

typedef enum {
    COG_NOTE,    /* worth knowing, or not decidable */
    COG_WARNING, /* outside the datasheet but known to work, or probably not what was meant */
    COG_ERROR,   /* the module will show nothing, lose data or be harmed */
} cog_severity_t;

typedef struct cog cog_t;                   /* one module: controller and glass */
typedef struct cog_snapshot cog_snapshot_t; /* its whole state at one moment */

/* Powers a module on at time 0, with its pins at COG_PINS_IDLE.
 * `model` is a built-in name or the path of a model file. `bus` is "spi", "spi3", "i2c", "6800",
 * "8080", or NULL for the module's own. On failure returns NULL and fills `error`, if given. */
COG_API cog_t *cog_open(const char *model, const char *bus, cog_error_t *error);
COG_API void cog_close(cog_t *cog);

/* Runs up to `at_ps` picoseconds after power-on, then gives the pins these levels. Time never goes
 * backward: an earlier moment means now. Returns the levels on the wires, which differ from `pins`
 * where the chip drives them: read data and the I2C acknowledge. */
COG_API uint32_t cog_drive(cog_t *cog, int64_t at_ps, uint32_t pins);

/* The size of the glass in dots. */
COG_API uint32_t cog_width(const cog_t *cog);
COG_API uint32_t cog_height(const cog_t *cog);

/* Each fills width x height values, row by row from the top left, from 0 (off) to 1 (on):
 * the level that each dot is told to have, and how far it has really switched. */
COG_API void cog_read_pixels(const cog_t *cog, float *levels);
COG_API void cog_read_shades(const cog_t *cog, float *shades);

/* Copies the state, in memory. Returns NULL if there is none to spare. */
COG_API cog_snapshot_t *cog_snapshot(const cog_t *cog);
/* Returns false, and changes nothing, if the snapshot is of another model or bus. */
COG_API bool cog_restore(cog_t *cog, const cog_snapshot_t *snapshot);
COG_API void cog_snapshot_free(cog_snapshot_t *snapshot);

#ifdef __cplusplus
}
#endif

#endif
