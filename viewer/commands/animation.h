/* `render -o out.gif` */
#ifndef VIEWER_COMMANDS_ANIMATION_H
#define VIEWER_COMMANDS_ANIMATION_H

#include "cli/playback.h"
#include "module/camera.h"

bool write_animation(FILE *file, playback_t *playback, cog_camera_t *camera,
                     const options_t *options, cog_error_t *error);

#endif
