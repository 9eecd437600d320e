/* The entry points of libFuzzer, for the target that FUZZ_TARGET names. With none, it lists them.
 * If FUZZ_SEEDS names a folder, the target's seeds are first written there. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "fuzz/targets.h"

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const target_t *chosen;

static void write_seeds(const char *folder)
{
    for (size_t i = 0;; i++) {
        char path[4096] = "";
        COG_APPEND(path, "%s/seed-%zu", folder, i);
        FILE *file = fopen(path, "wb");
        REQUIRE(file);
        const bool is_written = write_seed(chosen, i, file);
        REQUIRE(fclose(file) == 0);
        if (is_written) continue;
        (void)remove(path);
        return;
    }
}

int LLVMFuzzerInitialize(const int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; target_at(i); i++) {
        if (!name) (void)puts(target_at(i)->name);
        if (name && strcmp(name, target_at(i)->name) == 0) chosen = target_at(i);
    }
    if (name && !chosen) (void)fprintf(stderr, "there is no fuzz target '%s'\n", name);
    if (!chosen) exit(name ? 2 : 0);
    const char *folder = getenv("FUZZ_SEEDS");
    if (folder) write_seeds(folder);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    (void)chosen->run(chosen, (input_t){bytes, size});
    return 0;
}
