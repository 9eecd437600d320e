/* The SDL2 window. Nothing outside this folder knows of SDL. */
#ifndef VIEWER_WINDOW_WINDOW_H
#define VIEWER_WINDOW_WINDOW_H

#include "cli/options.h"

/* Returns when the user closes it. */
bool window_run(const options_t *options, cog_error_t *error);

#endif
