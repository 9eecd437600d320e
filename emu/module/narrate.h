/* What an edge did, in words. */
#ifndef COG_MODULE_NARRATE_H
#define COG_MODULE_NARRATE_H

#include "chips/describe.h"
#include "module/module.h"

typedef struct {
    char bytes[8]; /* "C AE" or "RD FF"; empty if it was no transfer */
    char meaning[COG_MEANING_SIZE];
} cog_narration_t;

/* `module` is the state just after the step. False if nothing happened that is worth a line: those
 * are transfers, changes of RES, broken bytes, and I2C addresses that got no answer. */
bool cog_narrate(const cog_module_t *module, const cog_step_t *step, cog_narration_t *narration);

#endif
