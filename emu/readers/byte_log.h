/* A list of bytes that some decoder made, read as the statements of a trace.
 *
 * Each format gives records, and those that belong together are joined into one statement here.
 */
#ifndef COG_READERS_BYTE_LOG_H
#define COG_READERS_BYTE_LOG_H

#include "bus/bus.h"
#include "readers/file.h"
#include "readers/stamps.h"
#include "readers/trace.h"

typedef struct {
    cog_statement_kind_t kind; /* one that makes transfers */
    bool is_first;             /* of a chip select or an I2C transfer */
    bool has_byte;             /* an I2C address may go without */
    uint8_t address, byte;
    int64_t at_ps; /* COG_AT_ONCE if the format has no times */
} cog_record_t;

typedef struct cog_byte_log cog_byte_log_t;
struct cog_byte_log {
    cog_file_t *file;
    uint8_t buses;      /* a bit for each that the bytes were decoded from; 0 if that is not said */
    cog_bus_kind_t bus; /* the one being read */
    int64_t start_ps;   /* 0, unless the first time stamp is negative */
    cog_stamps_t stamps;

    /* Reads one line or row, which may hold no record. */
    cog_pull_t (*next)(cog_byte_log_t *log, cog_record_t *record, bool *has_record,
                       cog_error_t *error);
    void *reader; /* freed with free() */

    cog_record_t waiting;
    uint64_t waiting_line;
    bool is_waiting, has_ended;
    cog_item_t *items;
    size_t item_room;
};

/* The bus to replay it on, for a chip that has this set of them and is wired for `own`. */
cog_bus_kind_t cog_byte_log_bus(const cog_byte_log_t *log, uint8_t chip_buses, cog_bus_kind_t own);

/* Fails if the bytes cannot have come from this bus. */
bool cog_byte_log_start(cog_byte_log_t *log, cog_bus_kind_t bus, cog_error_t *error);

cog_pull_t cog_byte_log_read(cog_byte_log_t *log, cog_statement_t *statement, cog_error_t *error);

/* Frees all but the file, whether or not opening worked. */
void cog_byte_log_close(cog_byte_log_t *log);

#endif
