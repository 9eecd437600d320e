#include "debugger/edge_log.h"

#include <stdlib.h>

/* Codes below LOG_PAIRS name a remembered pair. The first two of these are prefixes. */
enum { NEW_LINE = LOG_PAIRS, CHANGES_PICTURE, NEW_PAIR };

enum { LONGEST_ENTRY = 32 };

/* An entry never straddles two blocks. */
static uint64_t entry_offset(uint64_t offset)
{
    const uint64_t room = LOG_BLOCK_SIZE - offset % LOG_BLOCK_SIZE;
    return room < LONGEST_ENTRY ? offset + room : offset;
}

static uint8_t *byte_at(const edge_log_t *log, uint64_t offset)
{
    return log->blocks[offset / LOG_BLOCK_SIZE % LOG_BLOCKS] + offset % LOG_BLOCK_SIZE;
}

static uint8_t code_of(int64_t gap_ps, uint32_t moved)
{
    const uint64_t mixed = ((uint64_t)gap_ps ^ (uint64_t)moved << 40) * 0x9E3779B97F4A7C15U;
    return (uint8_t)((mixed >> 32) * LOG_PAIRS >> 32);
}

/* Seven bits a byte, lowest first. */
static uint8_t *put_number(uint8_t *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static uint64_t take_number(const uint8_t **in)
{
    uint64_t number = 0;
    for (uint32_t shift = 0;; shift += 7) {
        const uint8_t byte = *(*in)++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) return number;
    }
}

static bool add_block(edge_log_t *log, uint64_t block, cog_error_t *error)
{
    if (block - log->first_block >= LOG_BLOCKS)
        return COG_FAIL(error, "the window holds only %d MiB of edges, so the rest is left out",
                        LOG_BLOCKS);
    log->blocks[block % LOG_BLOCKS] = cog_allocate(LOG_BLOCK_SIZE, 1, error);
    return log->blocks[block % LOG_BLOCKS] != NULL;
}

bool edge_log_append(edge_log_t *log, log_cursor_t *cursor, const log_entry_t *entry,
                     cog_error_t *error)
{
    const uint64_t offset = entry_offset(cursor->offset);
    if (offset % LOG_BLOCK_SIZE == 0 && !add_block(log, offset / LOG_BLOCK_SIZE, error))
        return false;
    uint8_t *const start = byte_at(log, offset);
    uint8_t *out = start;
    if (entry->line != cursor->last.line) {
        *out++ = NEW_LINE;
        out = put_number(out, entry->line);
    }
    if (entry->changes_picture) *out++ = CHANGES_PICTURE;

    const int64_t gap_ps = entry->edge.at_ps - cursor->last.edge.at_ps;
    const uint32_t moved = entry->edge.pins ^ cursor->last.edge.pins;
    const uint8_t code = code_of(gap_ps, moved);
    if (cursor->gaps_ps[code] == gap_ps && cursor->moves[code] == moved) {
        *out++ = code;
    } else {
        *out++ = NEW_PAIR;
        out = put_number(put_number(out, (uint64_t)gap_ps), moved);
        cursor->gaps_ps[code] = gap_ps;
        cursor->moves[code] = moved;
    }
    cursor->offset = offset + (uint64_t)(out - start);
    cursor->count++;
    cursor->last = *entry;
    return true;
}

bool edge_log_read(const edge_log_t *log, log_cursor_t *cursor, int64_t until_ps)
{
    const uint64_t offset = entry_offset(cursor->offset);
    const uint8_t *const start = byte_at(log, offset);
    const uint8_t *in = start;
    uint64_t line = cursor->last.line;
    if (*in == NEW_LINE) {
        in++;
        line = take_number(&in);
    }
    const bool changes_picture = *in == CHANGES_PICTURE;
    in += changes_picture;

    uint8_t code = *in++;
    const bool is_new = code == NEW_PAIR;
    const int64_t gap_ps = is_new ? (int64_t)take_number(&in) : cursor->gaps_ps[code];
    const uint32_t moved = is_new ? (uint32_t)take_number(&in) : cursor->moves[code];
    const cog_edge_t edge = {cursor->last.edge.at_ps + gap_ps, cursor->last.edge.pins ^ moved};
    if (edge.at_ps > until_ps) return false;

    if (is_new) {
        code = code_of(gap_ps, moved);
        cursor->gaps_ps[code] = gap_ps;
        cursor->moves[code] = moved;
    }
    cursor->offset = offset + (uint64_t)(in - start);
    cursor->count++;
    cursor->last = (log_entry_t){edge, line, changes_picture};
    return true;
}

void edge_log_forget(edge_log_t *log, uint64_t offset)
{
    for (; log->first_block < offset / LOG_BLOCK_SIZE; log->first_block++) {
        uint8_t **block = &log->blocks[log->first_block % LOG_BLOCKS];
        free(*block);
        *block = NULL;
    }
}

void edge_log_free(edge_log_t *log)
{
    for (size_t i = 0; i < LOG_BLOCKS; i++)
        free(log->blocks[i]);
}
