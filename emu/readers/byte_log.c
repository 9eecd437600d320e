#include "readers/byte_log.h"

#include <stdlib.h>

/* Longer than any run that chip select must stay low for. */
enum { LONGEST_RUN = 4096 };

cog_bus_kind_t cog_byte_log_bus(const cog_byte_log_t *log, uint8_t chip_buses, cog_bus_kind_t own)
{
    uint32_t buses = log->buses & chip_buses;
    /* Words without A0, for a chip that needs it: the reader will say what is missing. */
    if (!buses) buses = log->buses & 1 << COG_BUS_SPI3 ? 1 << COG_BUS_SPI : log->buses;
    if (!buses || (buses >> own & 1)) return own;
    cog_bus_kind_t bus = 0;
    while (!(buses >> bus & 1))
        bus++;
    return bus;
}

bool cog_byte_log_start(cog_byte_log_t *log, cog_bus_kind_t bus, cog_error_t *error)
{
    const uint32_t spi = 1 << COG_BUS_SPI | 1 << COG_BUS_SPI3;
    const uint32_t alike = spi >> bus & 1 ? spi : 1U << bus;
    log->bus = bus;
    return !log->buses || (log->buses & alike) ||
           COG_FILE_FAIL(log->file, error, "its bytes were decoded from %s, and the bus is %s",
                         log->buses & spi ? "SPI" : "I2C", cog_bus_name(bus));
}

static cog_pull_t fetch(cog_byte_log_t *log, cog_error_t *error)
{
    const cog_stream_t *stream = log->file->stream;
    while (!log->is_waiting && !log->has_ended) {
        log->waiting = (cog_record_t){.has_byte = true, .at_ps = COG_AT_ONCE};
        cog_pull_t pull = log->next(log, &log->waiting, &log->is_waiting, error);
        if (pull == COG_FAILED && stream->is_cut) {
            cog_file_note_cut(log->file, stream->line);
            pull = COG_ENDED;
        }
        if (pull == COG_FAILED) return pull;
        log->has_ended = pull == COG_ENDED;
        log->is_waiting &= !log->has_ended;
        log->waiting_line = stream->line;
    }
    return log->is_waiting ? COG_GOT : COG_ENDED;
}

static bool add_item(cog_byte_log_t *log, cog_statement_t *statement, uint8_t byte,
                     cog_error_t *error)
{
    if (statement->length == COG_MAX_STATEMENT_BYTES)
        return COG_FAIL_AT(error, log->file->stream->name, statement->line,
                           "this transfer is longer than the limit of %d bytes",
                           COG_MAX_STATEMENT_BYTES);
    cog_item_t *items =
        cog_grow(log->items, statement->item_count, &log->item_room, sizeof *items, error);
    if (!items) return false;
    statement->items = log->items = items;
    items[statement->item_count++] = (cog_item_t){
        .value = byte, .count = 1, .line = log->waiting_line, .at_ps = log->waiting.at_ps};
    statement->length++;
    return true;
}

static bool belongs(const cog_record_t *record, const cog_statement_t *statement)
{
    return record->kind == statement->kind && !record->is_first &&
           (record->kind == COG_SAY_I2C || statement->length < LONGEST_RUN);
}

cog_pull_t cog_byte_log_read(cog_byte_log_t *log, cog_statement_t *statement, cog_error_t *error)
{
    const cog_record_t *record = &log->waiting;
    cog_pull_t pull = fetch(log, error);
    if (pull != COG_GOT) return pull;
    *statement = (cog_statement_t){.kind = record->kind, .line = log->waiting_line};
    if (record->kind == COG_SAY_I2C && !add_item(log, statement, record->address, error))
        return COG_FAILED;
    do {
        if (record->has_byte && !add_item(log, statement, record->byte, error)) return COG_FAILED;
        log->is_waiting = false;
        if (record->kind != COG_SAY_I2C && cog_stream_is_silent(log->file->stream)) break;
        pull = fetch(log, error);
    } while (pull == COG_GOT && belongs(record, statement));
    return pull == COG_FAILED ? pull : COG_GOT;
}

void cog_byte_log_close(cog_byte_log_t *log)
{
    free(log->reader);
    free(log->items);
}
