/* Addresses, control bytes and acknowledges. */
#include "check/watch.h"

enum { CONTROL_BITS = COG_I2C_CO | COG_I2C_A0 };

static bool is_slip(uint32_t address, uint32_t own)
{
    return address == own >> 1 || address == own << 1;
}

static void watch_address(cog_checker_t *checker, const cog_bus_t *bus)
{
    cog_wires_t *wires = &checker->wires;
    const uint8_t address = bus->byte >> 1;
    if (bus->i2c_phase != COG_I2C_IDLE) {
        cog_tally(checker, &wires->own_address);
        wires->awaits_answer = checker->evidence.is_recording && checker->evidence.has_timing;
    } else if (address == bus->i2c_address) {
        cog_found_t *found = cog_raise_here(checker, COG_READ_UNSUPPORTED, COG_WARNING);
        COG_SAY(found, "a read from the chip's address: on I2C it can only be written to");
        COG_FIX(found, "wait out the busy times, and keep a copy of the screen in the host");
    } else {
        /* Of several other addresses, the one to name is a slip of ours, or else the most used. */
        const uint32_t calls = ++wires->calls_of_address[address];
        const bool is_likelier = is_slip(address, bus->i2c_address) ||
                                 (!is_slip(wires->stranger, bus->i2c_address) &&
                                  calls > wires->calls_of_address[wires->stranger]);
        if (is_likelier && address != wires->stranger) wires->strangers.count = 0;
        wires->scan_steps += address == wires->last_stranger + 1;
        wires->last_stranger = address;
        if (!wires->strangers.count) wires->stranger = address;
        if (address != wires->stranger) return;
        cog_tally(checker, &wires->strangers);
        wires->strangers.count = calls;
    }
}

static void watch_control(cog_checker_t *checker, uint8_t control)
{
    cog_wires_t *wires = &checker->wires;
    wires->controls++;
    wires->awaits_payload = control & ~CONTROL_BITS;
    if (!wires->awaits_payload) return;
    if (!wires->odd_controls.count) wires->odd_control = control;
    wires->are_controls_mixed |= (control ^ wires->odd_control) & ~CONTROL_BITS;
    cog_tally(checker, &wires->odd_controls);
}

/* 40h is '@'. */
static void watch_repeated_control(cog_checker_t *checker)
{
    enum { SPAN = 6 };
    if (checker->recent_count < SPAN || !cog_model_has_characters(checker->model)) return;
    const cog_transfer_t *last = &checker->recent[checker->recent_count - SPAN];
    for (size_t i = 0; i < SPAN; i++)
        if (!last[i].is_data || (last[i].byte == COG_I2C_A0) != i % 2) return;
    const cog_mark_t mark = cog_here(checker);
    cog_found_t *found = cog_raise(&checker->findings, COG_I2C_CONTROL_BYTE, 1, COG_WARNING, &mark);
    COG_SAY(found, "control byte 40h is repeated within a write, where it is the character '@'");
    COG_FIX(found, "send it once after the address, or use C0h, which covers one byte only");
}

void cog_watch_i2c(cog_checker_t *checker)
{
    const cog_bus_t *bus = &checker->module->bus;
    const uint32_t events = checker->step->events;
    cog_wires_t *wires = &checker->wires;
    if (wires->awaits_answer && bus->acknowledging && (bus->pins & COG_PIN_SCL)) {
        if (bus->pins & COG_PIN_SDA) cog_tally(checker, &wires->unanswered);
        wires->awaits_answer = false;
    }
    if (events & COG_BUS_I2C_ADDRESS) watch_address(checker, bus);
    if (events & COG_BUS_WRITE) watch_repeated_control(checker);
    if (events & COG_BUS_I2C_CONTROL) watch_control(checker, bus->byte);
    /* A write of one odd byte and no more can only have been meant as payload. */
    if (events & COG_BUS_RELEASED) wires->are_controls_mixed |= wires->awaits_payload;
    if (events & (COG_BUS_WRITE | COG_BUS_RELEASED)) wires->awaits_payload = false;
}

/* Other chips may share the bus, so a strange address matters only if ours is never used. */
static void judge_address(cog_case_t *trial)
{
    const cog_wires_t *wires = &trial->checker->wires;
    const uint32_t own = trial->actual->bus.i2c_address;
    const bool has_slipped = is_slip(wires->stranger, own);
    const bool is_scan = wires->scan_steps >= 16;
    if (!wires->strangers.count || (wires->own_address.count && (!has_slipped || is_scan))) return;
    cog_found_t *found =
        cog_raise_tally(trial->findings, COG_I2C_WRONG_ADDRESS,
                        wires->own_address.count ? COG_NOTE : COG_ERROR, &wires->strangers);
    COG_SAY(found, "the chip does not acknowledge I2C address %02Xh: its 7-bit address is %02Xh",
            wires->stranger, own);
    if (has_slipped)
        COG_SAY(found, ", and the firmware has shifted it %s once too often",
                wires->stranger < own ? "right" : "left");
    COG_FIX(found, "use address %02Xh, or %02Xh with an API that wants the R/W bit included", own,
            own << 1);
}

/* A driver that always has the same stray bits set probably means them, and probably works. */
static void judge_controls(cog_case_t *trial)
{
    const cog_wires_t *wires = &trial->checker->wires;
    if (!wires->odd_controls.count) return;
    const bool is_payload = wires->are_controls_mixed ||
                            wires->odd_controls.count < wires->controls ||
                            wires->odd_control & 0x38;
    cog_found_t *found =
        cog_raise_tally(trial->findings, COG_I2C_CONTROL_BYTE, is_payload ? COG_ERROR : COG_WARNING,
                        &wires->odd_controls);
    if (is_payload) {
        COG_SAY(found, "the control byte is missing, so %02Xh is taken as one and lost",
                wires->odd_control);
        COG_LABEL(found, "taken as the control byte");
        found->spoils = ~UINT64_C(0);
    } else {
        COG_SAY(found, "the control byte %02Xh has low bits set, which should be 0",
                wires->odd_control);
    }
    COG_FIX(found,
            "after the address, put control byte 00h before commands and 40h before data; 80h and "
            "C0h cover one byte only");
}

void cog_judge_i2c(cog_case_t *trial)
{
    const cog_wires_t *wires = &trial->checker->wires;
    judge_address(trial);
    judge_controls(trial);
    if (!wires->unanswered.count) return;
    cog_found_t *found =
        cog_raise_tally(trial->findings, COG_I2C_NO_ACK, COG_WARNING, &wires->unanswered);
    COG_SAY(found, "the capture shows no acknowledge of the chip's own address, so no module was "
                   "listening; the emulated one takes the bytes all the same");
    COG_FIX(found, "on a real board, check the supply, RES, the pull-ups and the interface straps");
}
