/* Every reading that the shapes allow is tried. Those that are unsound or clearly worse than
 * another are dropped, and what is left must all have one effect. RES is then looked for on its
 * own. */
#include "replay/pin_inference.h"

#include <string.h>

#include "replay/wire_shapes.h"

enum { MOST_TRIALS = 96, LEAST_CLOCKS = 8, PARALLEL_DATA_WIRES = 3, BUSY_CHANGES = 64 };

/* A reading of only commands, or only of another device, has less to show for itself. */
typedef enum { UNSOUND, UNFIT, THIN, FULL } grade_t;

typedef struct {
    cog_reading_t reading;
    uint32_t skipped_clocks;
    cog_trial_t trial;
    grade_t grade;
} candidate_t;

typedef struct {
    const cog_question_t *question;
    cog_shapes_t shapes[COG_MAX_WIRES];
    candidate_t candidates[MOST_TRIALS];
    size_t count;
    bool has_overflowed;
} search_t;

static uint32_t bit_of(size_t wire)
{
    return wire < COG_MAX_WIRES ? 1U << wire : 0;
}

static uint32_t count_bits(uint32_t set)
{
    uint32_t count = 0;
    for (; set; set &= set - 1)
        count++;
    return count;
}

static uint32_t wires_of(const cog_reading_t *reading)
{
    uint32_t wires = 0;
    for (cog_line_t line = 0; line < COG_LINE_COUNT; line++)
        wires |= bit_of(reading->wires[line]);
    return wires;
}

static bool is_open(const search_t *search, cog_line_t line)
{
    return search->question->wires[line] == COG_WIRE_OPEN;
}

static const cog_shapes_t *shapes_of(const search_t *search, const cog_reading_t *reading)
{
    return &search->shapes[reading->wires[COG_LINE_SCL]];
}

static uint32_t left_out(const search_t *search, const cog_reading_t *reading)
{
    return search->question->spare & ~wires_of(reading);
}

static uint32_t bytes_of(const candidate_t *candidate)
{
    return candidate->trial.commands + candidate->trial.data;
}

/* Whether chip select, if there is any, lets nearly every clock through. */
static bool takes_all(const search_t *search, const candidate_t *candidate)
{
    const uint32_t bytes = shapes_of(search, &candidate->reading)->rises / 8;
    return bytes_of(candidate) + candidate->trial.broken_frames + 1 >= bytes - bytes / 32;
}

static bool leaves_busy_wire(const search_t *search, const cog_reading_t *reading)
{
    for (size_t wire = 0; wire < COG_MAX_WIRES; wire++)
        if ((left_out(search, reading) >> wire & 1) &&
            shapes_of(search, reading)->changes[wire] >= BUSY_CHANGES)
            return true;
    return false;
}

/* A wrong address is a fault to be shown, unless the display may be on other wires. */
static grade_t grade_i2c(const search_t *search, const candidate_t *candidate)
{
    const cog_trial_t *trial = &candidate->trial;
    if (trial->whole_frames <= 4 * trial->broken_frames) return UNSOUND;
    if (trial->own_addresses > 0) return FULL;
    if (trial->whole_frames < 2) return UNSOUND;
    return leaves_busy_wire(search, &candidate->reading) ? UNFIT : THIN;
}

/* By chance, one frame or change of A0 in eight is in step with the bytes. */
static grade_t grade_spi(const search_t *search, const candidate_t *candidate)
{
    const cog_trial_t *trial = &candidate->trial;
    const cog_reading_t *reading = &candidate->reading;
    const uint32_t in_step = trial->whole_frames + trial->timely_a0;
    const bool is_spi3 = reading->bus == COG_BUS_SPI3;
    if (!trial->has_telling_command || in_step < trial->broken_frames ||
        4 * trial->untimely_a0 > trial->timely_a0)
        return UNSOUND;
    if (trial->data == 0) {
        const bool is_all = takes_all(search, candidate) &&
                            !(left_out(search, reading) & shapes_of(search, reading)->framing);
        return is_all && in_step > 0 && trial->commands >= 4 && trial->bad_commands == 0 ? THIN
                                                                                         : UNSOUND;
    }
    /* With no A0, only the chip vouches for the reading. */
    if (is_spi3) return 16 * trial->bad_commands <= trial->commands ? FULL : UNSOUND;
    if (in_step < 2U + (candidate->skipped_clocks > 0)) return UNSOUND;
    /* The true A0 would pass for a chip select that keeps out all the data. */
    if (is_open(search, COG_LINE_A0) && is_open(search, COG_LINE_CS) && trial->timely_a0 < 3 &&
        !takes_all(search, candidate))
        return UNSOUND;
    return 5 * trial->bad_commands <= trial->commands ? FULL : UNFIT;
}

/* If it is selected from the start, the first change of CS or A0 shows where bytes begin. */
static uint32_t clocks_to_skip(const search_t *search, const cog_reading_t *reading)
{
    const uint8_t select = reading->wires[COG_LINE_CS];
    const uint8_t a0 = reading->wires[COG_LINE_A0];
    const uint32_t first_levels = cog_wire_levels(search->question->ahead->moments, UINT32_MAX);
    const uint32_t *first_run = shapes_of(search, reading)->first_run;
    if (reading->bus == COG_BUS_I2C || (first_levels & bit_of(select))) return 0;
    if (bit_of(select) && first_run[select]) return first_run[select] % 8;
    return bit_of(a0) ? first_run[a0] % 8 : 0;
}

static candidate_t run_trial(const search_t *search, cog_reading_t reading)
{
    const cog_question_t *question = search->question;
    candidate_t candidate = {reading, clocks_to_skip(search, &reading), .grade = UNSOUND};
    cog_try_reading(question->ahead, question->chip, question->board, &reading,
                    candidate.skipped_clocks, &candidate.trial);
    candidate.grade = (reading.bus == COG_BUS_I2C ? grade_i2c : grade_spi)(search, &candidate);
    return candidate;
}

static void add_candidate(search_t *search, cog_reading_t reading)
{
    search->has_overflowed |= search->count == MOST_TRIALS;
    if (!search->has_overflowed) search->candidates[search->count++] = run_trial(search, reading);
}

/* The known wire or tie, or else the spare wires among `fitting`, as bits of a wire's number. */
static uint64_t choices(const search_t *search, cog_line_t line, uint32_t fitting)
{
    const cog_question_t *question = search->question;
    return is_open(search, line) ? fitting & question->spare : UINT64_C(1) << question->wires[line];
}

#define FOR_EACH(wire, set)                                                                        \
    for (uint8_t wire = 0; (wire) < COG_WIRE_OPEN; (wire)++)                                       \
        if ((uint64_t)(set) >> (wire)&1)

/* Any wire that is low at every clock could be A0, and all would do the same as a tie. */
static uint64_t choices_of_a0(const search_t *search, const cog_reading_t *reading)
{
    const cog_shapes_t *shapes = shapes_of(search, reading);
    const cog_look_ahead_t *ahead = search->question->ahead;
    const uint32_t fitting = shapes->control & left_out(search, reading);
    const bool may_be_low =
        is_open(search, COG_LINE_A0) && ahead->has_ended && (fitting & ~shapes->ever_high);
    return choices(search, COG_LINE_A0, fitting & shapes->ever_high & ahead->changing) |
           (uint64_t)may_be_low << COG_WIRE_LOW;
}

static void try_select(search_t *search, cog_reading_t reading)
{
    const uint32_t buses = search->question->buses;
    cog_reading_t with_a0 = reading;
    with_a0.bus = COG_BUS_SPI;
    const uint64_t wires = buses >> COG_BUS_SPI & 1 ? choices_of_a0(search, &reading) : 0;
    FOR_EACH(a0, wires)
    {
        with_a0.wires[COG_LINE_A0] = a0;
        add_candidate(search, with_a0);
    }
    reading.bus = COG_BUS_SPI3;
    if (buses >> COG_BUS_SPI3 & 1) add_candidate(search, reading);
}

static void try_spi(search_t *search, cog_reading_t reading)
{
    const uint32_t fitting = shapes_of(search, &reading)->control &
                             search->question->ahead->changing & left_out(search, &reading);
    const uint64_t selects = choices(search, COG_LINE_CS, fitting) |
                             (uint64_t)is_open(search, COG_LINE_CS) << COG_WIRE_LOW;
    FOR_EACH(select, selects)
    {
        reading.wires[COG_LINE_CS] = select;
        try_select(search, reading);
    }
}

/* I2C is tried whether or not it may be chosen, so that it is never taken for SPI. */
static void try_clock(search_t *search, uint8_t clock)
{
    const uint8_t reset =
        is_open(search, COG_LINE_RES) ? COG_WIRE_HIGH : search->question->wires[COG_LINE_RES];
    FOR_EACH(data, choices(search, COG_LINE_SI, search->shapes[clock].data))
    {
        const cog_reading_t reading = {COG_BUS_I2C,
                                       {clock, data, COG_WIRE_LOW, COG_WIRE_LOW, reset}};
        add_candidate(search, reading);
        if (search->candidates[search->count - 1].grade == UNSOUND) try_spi(search, reading);
    }
}

/* The wires that are data to a faster clock, and so are no clocks themselves. */
static uint32_t measure(search_t *search, cog_answer_t *answer)
{
    const cog_question_t *question = search->question;
    const uint64_t clocks = choices(search, COG_LINE_SCL, question->ahead->changing) & UINT32_MAX;
    FOR_EACH(clock, clocks) cog_shapes_measure(question->ahead, clock, &search->shapes[clock]);
    uint32_t no_clocks = 0;
    FOR_EACH(clock, clocks)
    {
        const cog_shapes_t *shapes = &search->shapes[clock];
        if (shapes->rises < LEAST_CLOCKS) no_clocks |= bit_of(clock);
        FOR_EACH(data, shapes->runs_freely ? 0 : shapes->data)
        {
            if (search->shapes[data].rises < shapes->rises) no_clocks |= bit_of(data);
        }
    }
    FOR_EACH(clock, clocks & ~no_clocks)
    {
        const cog_shapes_t *shapes = &search->shapes[clock];
        if (count_bits(shapes->data) < PARALLEL_DATA_WIRES || !is_open(search, COG_LINE_SI))
            continue;
        no_clocks |= bit_of(clock);
        if (shapes->runs_freely) continue;
        answer->verdict = COG_LOOKS_PARALLEL;
        answer->readings[0].wires[COG_LINE_SCL] = clock;
        answer->data_wires = shapes->data;
    }
    return (uint32_t)clocks & ~no_clocks;
}

/* Bytes that are no commands at all are undefined far more often than a driver's. */
static bool makes_more_sense(const cog_trial_t *one, const cog_trial_t *other)
{
    const double expected =
        (double)one->bad_commands * other->commands / (double)cog_max(one->commands, 1);
    return other->bad_commands >= 2 * expected + 3 + other->commands / 50.0;
}

static bool differs_only_in_select(const cog_reading_t *one, const cog_reading_t *other)
{
    return one->bus == other->bus && memcmp(one->wires, other->wires, COG_LINE_CS) == 0;
}

/* A chip select that frames every byte leaves no room for a second device. One that only keeps out
 * bytes with no command among them is keeping out another device's. */
static bool selects_better(const search_t *search, const candidate_t *one, const candidate_t *other)
{
    const uint8_t select = one->reading.wires[COG_LINE_CS];
    if (!bit_of(select) || one->reading.wires[COG_LINE_SCL] != other->reading.wires[COG_LINE_SCL] ||
        one->trial.whole_frames < 2)
        return false;
    if (takes_all(search, one)) return !takes_all(search, other);
    return differs_only_in_select(&one->reading, &other->reading) &&
           other->reading.wires[COG_LINE_CS] == COG_WIRE_LOW &&
           (shapes_of(search, &one->reading)->framing & bit_of(select)) &&
           one->trial.commands == other->trial.commands;
}

static bool beats(const search_t *search, const candidate_t *one, const candidate_t *other)
{
    if (one->grade != other->grade) return one->grade > other->grade;
    if (one->trial.effect == other->trial.effect || selects_better(search, other, one))
        return false;
    return selects_better(search, one, other) || makes_more_sense(&one->trial, &other->trial);
}

/* Of readings with one effect, that whose wires have the most to do with the bytes. */
static uint32_t merit(const search_t *search, const candidate_t *candidate)
{
    /* A wire that has had no effect so far may have one after the look-ahead. */
    const bool has_select = bit_of(candidate->reading.wires[COG_LINE_CS]);
    return 2 * candidate->trial.whole_frames + (has_select == search->question->ahead->has_ended);
}

static void add_to_answer(cog_answer_t *answer, const candidate_t *candidate)
{
    if (answer->count == COG_MOST_READINGS) return;
    answer->readings[answer->count] = candidate->reading;
    answer->trials[answer->count++] = candidate->trial;
}

/* Returns the first of those that are left, or NULL. */
static const candidate_t *keep_the_best(const search_t *search, cog_answer_t *answer)
{
    const candidate_t *const end = search->candidates + search->count;
    const candidate_t *first = NULL;
    for (const candidate_t *candidate = search->candidates; candidate < end; candidate++) {
        bool is_kept = candidate->grade != UNSOUND;
        for (const candidate_t *rival = search->candidates; is_kept && rival < end; rival++) {
            const bool is_twin =
                rival->grade == candidate->grade && rival->trial.effect == candidate->trial.effect;
            is_kept = is_twin
                          ? merit(search, rival) < merit(search, candidate) + (rival >= candidate)
                          : !beats(search, rival, candidate);
        }
        if (is_kept) add_to_answer(answer, candidate);
        if (is_kept && !first) first = candidate;
    }
    return first;
}

/* A chip select that comes at the wrong times, or upside down, is just what a user may be hunting
 * for. It makes an unsound reading, and must not be passed over for that. */
static void add_faulty_selects(const search_t *search, const candidate_t *best,
                               cog_answer_t *answer)
{
    cog_reading_t reading = best->reading;
    if (reading.bus == COG_BUS_I2C || !is_open(search, COG_LINE_CS) || best->trial.whole_frames > 1)
        return;
    FOR_EACH(wire, left_out(search, &best->reading) & shapes_of(search, &best->reading)->framing)
    {
        reading.wires[COG_LINE_CS] = wire;
        const candidate_t rival = run_trial(search, reading);
        if (rival.trial.effect != best->trial.effect) add_to_answer(answer, &rival);
    }
}

/* 0 unless an init follows every reset and no byte is lost by one. Then a pulse counts for more
 * than a mere rise, which a backlight or a supply switch has too. */
static uint32_t proof_of_reset(const cog_trial_t *trial, const cog_trial_t *without)
{
    enum { MOST_PULSES_AN_INIT = 4 };
    if (trial->rises == 0 || trial->unanswered_resets > 0 || trial->lost > without->lost ||
        trial->falls > MOST_PULSES_AN_INIT * trial->set_ups)
        return 0;
    return 2 * trial->set_ups + (trial->falls > 0);
}

/* It begins as RES does, and would then wipe the chip or lose bytes: a fault, or another signal. */
static bool may_be_faulty_reset(const cog_trial_t *trial, const cog_trial_t *without)
{
    enum { MOST_PULSES = 4 };
    return trial->rises_before_traffic && trial->rises <= MOST_PULSES && without->set_ups > 0 &&
           trial->effect != without->effect;
}

static void find_reset(const search_t *search, const candidate_t *best, cog_answer_t *answer)
{
    enum { PROOF_BY_PULSE = 3 };
    cog_answer_t proven = {.count = 0};
    cog_answer_t doubtful = *answer;
    uint32_t most_proof = 1;
    cog_reading_t reading = best->reading;
    FOR_EACH(wire, left_out(search, &best->reading) & search->question->ahead->changing &
                       shapes_of(search, &best->reading)->mostly_high)
    {
        reading.wires[COG_LINE_RES] = wire;
        const candidate_t candidate = run_trial(search, reading);
        const uint32_t proof = proof_of_reset(&candidate.trial, &best->trial);
        if (proof > most_proof) proven.count = 0;
        if (proof >= most_proof) add_to_answer(&proven, &candidate);
        if (proof > most_proof) most_proof = proof;
        if (!proof && may_be_faulty_reset(&candidate.trial, &best->trial))
            add_to_answer(&doubtful, &candidate);
    }
    bool has_effect = false;
    for (size_t i = 0; i < proven.count; i++)
        has_effect |= proven.trials[i].effect != best->trial.effect;
    if (doubtful.count > 1 && most_proof < PROOF_BY_PULSE)
        *answer = doubtful;
    else if (has_effect || (proven.count == 1 &&
                            (most_proof >= PROOF_BY_PULSE || search->question->ahead->has_ended)))
        *answer = proven;
}

void cog_infer_pins(const cog_question_t *question, cog_answer_t *answer)
{
    *answer = (cog_answer_t){.verdict = COG_NO_READING};
    search_t search = {.question = question};
    const uint32_t clocks = measure(&search, answer);
    FOR_EACH(clock, clocks) try_clock(&search, clock);
    if (search.has_overflowed) return;

    for (size_t i = 0; i < search.count; i++) {
        candidate_t *candidate = &search.candidates[i];
        if (!(question->buses >> candidate->reading.bus & 1) && candidate->grade > UNFIT)
            candidate->grade = UNFIT;
    }
    cog_answer_t found = {.count = 0};
    const candidate_t *best = keep_the_best(&search, &found);
    if (!best || (best->grade < FULL && answer->verdict == COG_LOOKS_PARALLEL)) return;
    *answer = found;
    if (best->grade == UNFIT) {
        answer->verdict =
            question->buses >> best->reading.bus & 1 ? COG_UNFIT_READING : COG_OTHER_BUS;
        return;
    }
    if (answer->count == 1) add_faulty_selects(&search, best, answer);
    if (answer->count == 1 && is_open(&search, COG_LINE_RES)) find_reset(&search, best, answer);
    answer->verdict = answer->count == 1 ? COG_ONE_READING : COG_SEVERAL_READINGS;
}
