/* No init, or only scraps of one: a fault, unless the capture began after it. */
#include "check/watch.h"

static bool may_have_begun_late(const cog_checker_t *checker)
{
    return checker->evidence.is_recording && !checker->history.has_reset_pulse &&
           !checker->history.has_reset_command;
}

/* Whether the set-up was sent after all, and came to grief in a way that is reported. */
static bool has_spoiled_set_up(const cog_findings_t *findings)
{
    for (size_t i = 0; i < findings->count; i++) {
        const cog_found_t *found = &findings->items[i];
        if (found->rule == COG_WRITE_WHILE_BUSY ? found->spoils != 0
                                                : found->spoils & COG_SET_UP_REGISTERS)
            return true;
    }
    return false;
}

/* An init may forget one of supplies, V0 and display. Two is a wake-up, or a change of contrast. */
static bool has_only_scraps(const cog_case_t *trial)
{
    const cog_history_t *history = &trial->checker->history;
    const cog_registers_t level = COG_BIT(COG_REG_RATIO) | COG_BIT(COG_REG_VOLUME);
    const bool lacks_level = !(history->was_set & level);
    const bool lacks_supplies = !(history->was_set & COG_BIT(COG_REG_FOLLOWER));
    const bool lacks_display = !(history->was_set & COG_BIT(COG_REG_DISPLAY_ON));
    if (cog_has_come_up(history) || trial->checker->evidence.has_prelude ||
        trial->actual->chip.board.v0_volts > 0 || has_spoiled_set_up(trial->findings))
        return false;
    return lacks_supplies ? lacks_level || lacks_display
                          : lacks_level && !cog_model_has_characters(trial->checker->model);
}

static void doubt_omissions(cog_findings_t *findings)
{
    for (cog_found_t *found = findings->items; found < findings->items + findings->count; found++)
        if ((found->is_omission || found->rule == COG_OTHER_CONTROLLER) && !found->remark[0])
            COG_APPEND(found->remark, "The capture shows no reset. If it began during or after "
                                      "start-up, add --prelude init.");
}

void cog_judge_start(cog_case_t *trial)
{
    const cog_checker_t *checker = trial->checker;
    const cog_history_t *history = &checker->history;
    if (!checker->wires.writes.count) return;
    const bool is_garbled = history->has_data_before_set_up && cog_has_four_wires(checker);
    const bool lacks_init = !history->has_set_up || is_garbled;
    if (!may_have_begun_late(checker)) {
        const bool works = history->is_lit && !is_garbled;
        if (!lacks_init || works || has_spoiled_set_up(trial->findings)) return;
        cog_found_t *found = cog_raise_at_start(trial, COG_NO_INIT, COG_ERROR);
        COG_SAY(found, "the screen stays blank: nothing sets the chip up");
        COG_FIX(found, "begin with an init such as the one that 'cogemu models' prints for this "
                       "module, or add --prelude init");
    } else if (lacks_init || has_only_scraps(trial)) {
        cog_found_t *found = cog_raise_at_start(trial, COG_NO_INIT, COG_WARNING);
        COG_SAY(found,
                "the capture has no %sinit, so it probably began after start-up, and the "
                "emulated chip %s its reset state",
                lacks_init ? "" : "whole ", lacks_init ? "is still in" : "begins in");
        COG_FIX(found, "add --prelude init, or capture from power-on");
    } else if (!checker->evidence.has_prelude) {
        doubt_omissions(trial->findings);
    }
}
