#include "commands/commands.h"

status_t command_convert(const options_t *options, cog_error_t *error)
{
    (void)options;
    return status_of(COG_FAIL(error, "this build has no 'convert'"));
}
