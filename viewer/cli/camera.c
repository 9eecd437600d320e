#include "cli/camera.h"

#include <stdlib.h>

camera_t *camera_create(const options_t *options, cog_view_t view, const cog_model_t *model,
                        cog_error_t *error)
{
    cog_viewpoint_t viewpoint;
    if (!options_viewpoint(options, model, &viewpoint, error)) return NULL;
    camera_t *camera = cog_allocate(1, sizeof *camera, error);
    if (!camera) return NULL;
    const uint32_t usual_scale = view == COG_VIEW_GLASS ? cog_photo_usual_scale(&model->panel) : 1;
    camera->view = view;
    camera->scale = options->scale ? options->scale : usual_scale;
    if (view != COG_VIEW_GLASS) return camera;
    camera->photo = cog_photo_create(&model->panel, &viewpoint, camera->scale, error);
    if (camera->photo) return camera;
    camera_free(camera);
    return NULL;
}

void camera_free(camera_t *camera)
{
    if (!camera) return;
    cog_photo_free(camera->photo);
    free(camera->flat.pixels);
    free(camera);
}

const cog_image_t *camera_take(camera_t *camera, const cog_module_t *module, cog_error_t *error)
{
    const cog_dots_t *dots = &camera->dots;
    cog_view_dots(module, camera->view, &camera->dots);
    if (camera->photo) return cog_photo_take(camera->photo, dots);
    free(camera->flat.pixels);
    if (!cog_image_create(&camera->flat, dots->width * camera->scale, dots->height * camera->scale,
                          error))
        return NULL;
    cog_image_paint_dots(&camera->flat, dots);
    return &camera->flat;
}

void camera_palette(const camera_t *camera, cog_pixel_t palette[COG_PALETTE_SIZE])
{
    for (size_t i = 0; i < COG_PALETTE_SIZE; i++)
        palette[i] = (cog_pixel_t){(uint8_t)i, (uint8_t)i, (uint8_t)i};
    if (camera->photo) cog_photo_palette(camera->photo, palette);
}
