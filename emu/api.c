/* The public interface, as a thin skin over module/. */
#include <stdlib.h>
#include <string.h>

#include "cogemu/cogemu.h"
#include "module/views.h"

struct cog {
    cog_model_t *model;
    cog_module_t module;
};

struct cog_snapshot {
    cog_module_t module;
    char model_name[];
};

cog_t *cog_open(const char *model, const char *bus, cog_error_t *error)
{
    cog_error_t unwanted;
    if (!error) error = &unwanted;
    cog_t *cog = cog_allocate(1, sizeof *cog, error);
    if (!cog) return NULL;
    cog->model = cog_model_open(model ? model : "", error);
    if (!cog->model || (bus && !cog_model_choose_bus(cog->model, bus, error))) {
        cog_close(cog);
        return NULL;
    }
    cog_module_power_on(&cog->module, cog->model, (cog_power_on_t){.has_glass = true});
    return cog;
}

void cog_close(cog_t *cog)
{
    if (cog) cog_model_free(cog->model);
    free(cog);
}

uint32_t cog_drive(cog_t *cog, int64_t at_ps, uint32_t pins)
{
    const uint32_t real_pins = COG_DATA_FLOATS - 1;
    const cog_edge_t edge = {cog_min(at_ps, 3 * COG_MAX_TIME_PS), pins & real_pins};
    cog_step_t step;
    cog_module_drive(&cog->module, edge, &step);
    cog_module_advance(&cog->module, edge.at_ps);
    return cog_bus_wires(&cog->module.bus);
}

uint32_t cog_width(const cog_t *cog)
{
    return cog->module.width;
}

uint32_t cog_height(const cog_t *cog)
{
    return cog->module.height;
}

void cog_read_pixels(const cog_t *cog, float *levels)
{
    cog_view_pixels(&cog->module, levels);
}

void cog_read_shades(const cog_t *cog, float *shades)
{
    cog_lag_read(&cog->module.glass.lag, cog->module.now_ps, shades);
}

cog_snapshot_t *cog_snapshot(const cog_t *cog)
{
    const size_t name_size = strlen(cog->model->name) + 1;
    cog_snapshot_t *snapshot = malloc(sizeof *snapshot + name_size);
    if (!snapshot) return NULL;
    snapshot->module = cog->module;
    memcpy(snapshot->model_name, cog->model->name, name_size);
    return snapshot;
}

bool cog_restore(cog_t *cog, const cog_snapshot_t *snapshot)
{
    const cog_module_t *saved = &snapshot->module;
    const cog_module_t *own = &cog->module;
    if (strcmp(snapshot->model_name, cog->model->name) != 0 || saved->bus.kind != own->bus.kind ||
        saved->chip.id != own->chip.id || saved->width != own->width ||
        saved->height != own->height)
        return false;
    cog->module = *saved;
    return true;
}

void cog_snapshot_free(cog_snapshot_t *snapshot)
{
    free(snapshot);
}
