/* Control lines that are stuck, inverted or fighting, and bytes that come apart. */
#include <inttypes.h>

#include "check/watch.h"

static void report_broken_byte(cog_checker_t *checker)
{
    const uint32_t bits = checker->module->bus.lost_bits;
    cog_found_t *found =
        cog_raise_here(checker, COG_BROKEN_BYTE, bits > 1 ? COG_ERROR : COG_WARNING);
    if (bits == 1) {
        COG_SAY(found, "one clock is left over as CS rises, and its bit is thrown away");
        COG_FIX(found, "send 8-bit words, and keep SCL still at the edges of CS");
        return;
    }
    const bool is_i2c = checker->module->bus.kind == COG_BUS_I2C;
    COG_SAY(found, "a byte is lost: %s after %u of its 8 bits",
            is_i2c ? "a START or STOP comes" : "CS rises", bits);
    COG_FIX(found,
            "wait until the last bit has left the shift register before ending the transfer");
    found->spoils = ~UINT64_C(0); /* it could have been any command */
}

/* Both halves of a byte have the same RS, so a difference shows that they are paired wrongly. */
static void watch_nibbles(cog_checker_t *checker)
{
    const cog_bus_t *bus = &checker->module->bus;
    cog_wires_t *wires = &checker->wires;
    if (bus->bit_count != 0) {
        wires->has_first_nibble = true;
        wires->first_nibble_is_data = bus->is_data;
        return;
    }
    if (wires->has_first_nibble && cog_step_has_transfer(checker->step) &&
        wires->first_nibble_is_data != bus->is_data) {
        cog_found_t *found = cog_raise_here(checker, COG_NIBBLES_OUT_OF_STEP, COG_ERROR);
        COG_SAY(found,
                "the nibbles are out of step: the chip is in 4-bit mode, and pairs a command's "
                "strobe with a data strobe");
        COG_FIX(found,
                "begin with the single nibbles 3, 3, 3, 2, and then strobe E exactly twice a byte; "
                "on eight wires, keep DL set in the function set");
    }
    wires->has_first_nibble = false;
}

static void watch_parallel(cog_checker_t *checker, uint32_t pins)
{
    const uint32_t both = COG_PIN_CS | COG_PIN_WR | COG_PIN_RD;
    if (checker->module->bus.kind == COG_BUS_8080 && !(pins & both) &&
        (checker->step->before & both) && checker->has_begun && (pins & COG_PIN_RES)) {
        const bool can_drive = cog_chip_is_readable(&checker->module->chip);
        cog_found_t *found =
            cog_raise_here(checker, COG_BUS_CONTENTION, can_drive ? COG_ERROR : COG_WARNING);
        COG_SAY(found, "WR and RD are low together%s",
                can_drive ? ", so the chip and the host both drive the data lines" : "");
        COG_FIX(found, "keep RD high while writing");
    }
    watch_nibbles(checker);
}

static void count_transfer(cog_checker_t *checker, const cog_transfer_t *transfer)
{
    cog_wires_t *wires = &checker->wires;
    if (checker->module->chip.held_in_reset) {
        if (!transfer->is_read) cog_tally(checker, &wires->held_in_reset);
        return;
    }
    cog_tally(checker, transfer->is_read ? &wires->reads : &wires->writes);
    if (!transfer->is_read) ++*(transfer->is_data ? &wires->data : &wires->commands);
}

void cog_watch_wires(cog_checker_t *checker)
{
    const cog_bus_t *bus = &checker->module->bus;
    const cog_step_t *step = checker->step;
    cog_wires_t *wires = &checker->wires;
    wires->seen_low |= ~bus->pins;
    if (cog_bus_is_parallel(bus->kind)) watch_parallel(checker, bus->pins);
    if (bus->kind == COG_BUS_I2C) {
        cog_watch_i2c(checker);
    } else if (bus->pins & COG_PIN_CS) {
        if (bus->pins & ~step->before & (COG_PIN_SCL | COG_PIN_E | COG_PIN_WR))
            cog_tally(checker, &wires->deselected_clocks);
    }
    if (cog_step_has_transfer(step)) count_transfer(checker, &step->transfer);
    if ((step->events & COG_BUS_BROKEN_BYTE) && wires->has_whole_selection &&
        (bus->pins & COG_PIN_RES))
        report_broken_byte(checker);
    wires->has_whole_selection |= (bus->pins & COG_PIN_CS) || (step->events & COG_BUS_RELEASED);
}

static void judge_reset_line(cog_case_t *trial)
{
    const cog_wires_t *wires = &trial->checker->wires;
    if (wires->held_in_reset.count < 4) return; /* lines chatter as a board powers up */
    const bool is_most = wires->held_in_reset.count > wires->writes.count;
    cog_found_t *found = cog_raise_tally(trial->findings, COG_RESET_HELD,
                                         is_most ? COG_ERROR : COG_WARNING, &wires->held_in_reset);
    COG_SAY(found, "bytes are sent while RES is low, which holds the chip in reset%s",
            is_most ? ": RES is inverted, or stuck low" : "");
    COG_FIX(found, "RES is active low: pulse it low, and leave it high before the first byte");
}

static void judge_silence(cog_case_t *trial)
{
    const cog_wires_t *wires = &trial->checker->wires;
    if (wires->deselected_clocks.count >= 8) {
        const bool has_moved = wires->seen_low & COG_PIN_CS;
        cog_found_t *found = cog_raise(trial->findings, has_moved ? COG_CS_INVERTED : COG_CS_STUCK,
                                       0, COG_ERROR, &wires->deselected_clocks.first);
        COG_SAY(found, "the chip takes nothing: %s",
                has_moved ? "CS is inverted, high during every transfer and low between them"
                          : "CS stays high, so it is never selected");
        COG_FIX(found, "CS is active low: drive it low for each transfer");
    } else if (wires->reads.count >= 4 && trial->actual->bus.kind == COG_BUS_6800 &&
               trial->checker->evidence.is_recording && !trial->checker->evidence.has_prelude) {
        cog_found_t *found =
            cog_raise_tally(trial->findings, COG_BUS_CONTENTION, COG_ERROR, &wires->reads);
        COG_SAY(found,
                "R/W is high in every cycle, so nothing is written, and the chip drives the data "
                "lines against the host");
        COG_FIX(found, "drive R/W low to write, or tie it low");
    } else if (!wires->reads.count && !trial->checker->evidence.has_prelude) {
        cog_found_t *found = cog_raise(trial->findings, COG_NO_TRAFFIC, 0, COG_ERROR, &trial->end);
        COG_SAY(found, "not one byte reaches the chip on the %s bus",
                cog_bus_name(trial->actual->bus.kind));
        COG_FIX(found, "if the input has traffic, see that --bus and --pins match it");
    }
}

/* With A0 low throughout, a picture arrives as a long string of commands. */
static void judge_a0(cog_case_t *trial)
{
    const cog_checker_t *checker = trial->checker;
    const cog_wires_t *wires = &checker->wires;
    const cog_sequence_t *sequence = &checker->sequence;
    const bool has_picture =
        wires->commands >= 100 && (sequence->odd_commands || sequence->most_repeats >= 32);
    const bool is_low =
        !wires->data && (has_picture || cog_find(trial->findings, COG_TEXT_AS_COMMANDS));
    const bool is_high = !wires->commands && wires->data >= 8 && checker->history.has_reset_pulse;
    if (!is_low && !is_high) return;
    cog_found_t *found = cog_raise_at_start(trial, COG_A0_STUCK, COG_ERROR);
    COG_SAY(found, "all %" PRIu64 " bytes arrive as %s: A0 is stuck %s", wires->writes.count,
            is_low ? "commands, and none as data" : "data, and none as a command",
            is_low ? "low" : "high, or inverted");
    if (trial->actual->bus.kind == COG_BUS_I2C)
        COG_FIX(found, "the control byte is A0: 00h before commands, 40h before data");
    else if (trial->actual->bus.kind == COG_BUS_SPI3)
        COG_FIX(found, "3-wire SPI has no A0: announce data with E8h and its length less one");
    else
        COG_FIX(found, "drive A0 low for commands and high for data");
}

void cog_judge_wires(cog_case_t *trial)
{
    judge_reset_line(trial);
    const bool is_explained = cog_find(trial->findings, COG_RESET_HELD) ||
                              cog_find(trial->findings, COG_I2C_WRONG_ADDRESS);
    if (trial->checker->wires.writes.count)
        judge_a0(trial);
    else if (!is_explained)
        judge_silence(trial);
}
