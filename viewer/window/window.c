#include "window/window.h"

#include <SDL.h>

#include "base/text.h"
#include "cli/playback.h"
#include "module/camera.h"

typedef struct {
    playback_t playback;
    cog_camera_t *camera;
    SDL_Window *window;
    SDL_Renderer *renderer;
    bool is_paused, has_quit;
} player_t;

static bool draw(player_t *player, cog_error_t *error)
{
    const cog_image_t *image =
        cog_camera_take(player->camera, &player->playback.replay->module, error);
    if (!image) return false;
    const int width = (int)image->width;
    const int height = (int)image->height;
    if (!player->window) {
        char title[200] = "";
        COG_APPEND(title, "%s - cogemu", player->playback.replay->model->name);
        if (SDL_CreateWindowAndRenderer(width, height, 0, &player->window, &player->renderer) != 0)
            return COG_FAIL(error, "cannot open a window: %s", SDL_GetError());
        SDL_SetWindowTitle(player->window, title);
    }
    SDL_Texture *texture = SDL_CreateTexture(player->renderer, SDL_PIXELFORMAT_RGB24,
                                             SDL_TEXTUREACCESS_STATIC, width, height);
    SDL_UpdateTexture(texture, NULL, image->pixels, 3 * width);
    SDL_RenderCopy(player->renderer, texture, NULL, NULL);
    SDL_RenderPresent(player->renderer);
    SDL_DestroyTexture(texture);
    return true;
}

static bool play(player_t *player, cog_error_t *error)
{
    for (uint64_t before_ms = SDL_GetTicks64(); !player->has_quit;) {
        for (SDL_Event event; SDL_PollEvent(&event);) {
            const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : 0;
            player->has_quit |= event.type == SDL_QUIT || key == SDLK_q;
            player->is_paused ^= key == SDLK_SPACE;
        }
        const uint64_t now_ms = SDL_GetTicks64();
        const int64_t passed_ps = player->is_paused ? 0 : (int64_t)(now_ms - before_ms) * COG_MS;
        before_ms = now_ms;
        cog_replay_t *replay = player->playback.replay;
        if (!cog_replay_run(replay, cog_replay_now_ps(replay) + passed_ps, error) ||
            !draw(player, error))
            return false;
        SDL_Delay(10);
    }
    return true;
}

bool window_run(const options_t *options, cog_error_t *error)
{
    player_t player = {0};
    if (playback_open(&player.playback, &options->replay, WITH_GLASS, error))
        player.camera = cog_camera_create(player.playback.replay->model,
                                          (cog_framing_t){.view = options->view}, error);
    const bool has_worked =
        player.camera &&
        (SDL_Init(SDL_INIT_VIDEO) == 0 ||
         COG_FAIL(error, "there is no display; 'cogemu render' writes the screen to a file")) &&
        play(&player, error);
    SDL_Quit();
    cog_camera_free(player.camera);
    playback_close(&player.playback);
    return has_worked;
}
