/* A view of a module as an image, whichever view it is. */
#ifndef VIEWER_CLI_CAMERA_H
#define VIEWER_CLI_CAMERA_H

#include "cli/options.h"
#include "glass/photo.h"

typedef struct {
    cog_view_t view;
    uint32_t scale;
    cog_photo_t *photo; /* for the glass view */
    cog_image_t flat;   /* for the others */
    cog_dots_t dots;
} camera_t;

camera_t *camera_create(const options_t *options, cog_view_t view, const cog_model_t *model,
                        cog_error_t *error);
void camera_free(camera_t *camera);

/* The image lasts until the next call. NULL on failure. */
const cog_image_t *camera_take(camera_t *camera, const cog_module_t *module, cog_error_t *error);

void camera_palette(const camera_t *camera, cog_pixel_t palette[COG_PALETTE_SIZE]);

#endif
