/* The fuzz targets, on their seeds, on fixed random changes to those, and on what once crashed. A
 * target aborts if a property fails; the input is then left in the file that is named below. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/targets.h"
#include "support/shell.h"

#define CRASHERS SOURCE_DIR "/tests/fuzz/crashers"
#define LAST_INPUT BUILD_DIR "/tests/last-fuzz-input"

enum { MUTANTS_A_TARGET = 60, MOST_EDITS = 4 };

static bool run_kept(const target_t *target, const char *bytes, size_t size)
{
    (void)remove(LAST_INPUT);
    FILE *file = fopen(LAST_INPUT, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) FAIL("cannot write");
    return target->run(target, (input_t){(const uint8_t *)bytes, size});
}

/* NULL past the last. free() it. */
static char *seed_of(const target_t *target, size_t index, size_t *size)
{
    char *bytes = NULL;
    FILE *file = open_memstream(&bytes, size);
    const bool exists = file && write_seed(target, index, file);
    if (!file || fclose(file) != 0) FAIL("out of memory");
    if (exists) return bytes;
    free(bytes);
    return NULL;
}

static size_t count_seeds(const target_t *target)
{
    size_t count = 0;
    size_t size = 0;
    for (char *bytes = NULL; (bytes = seed_of(target, count, &size)); count++)
        free(bytes);
    return count;
}

/* A seed that is refused would leave the fuzzer at the door of its reader. */
TEST(every_seed_is_taken)
{
    const target_t *target = NULL;
    for (size_t i = 0; (target = target_at(i)); i++) {
        size_t size = 0;
        size_t index = 0;
        for (char *bytes = NULL; (bytes = seed_of(target, index, &size)); index++) {
            const bool is_taken = run_kept(target, bytes, size);
            free(bytes);
            if (!is_taken) FAIL("%s refuses its seed %zu", target->name, index);
        }
        assert_true(index > 0);
    }
}

static size_t edit(char *bytes, size_t size, uint64_t *random)
{
    const size_t at = random_below(random, (uint32_t)size);
    const size_t from = random_below(random, (uint32_t)size);
    const size_t room = size - (at > from ? at : from);
    switch (random_below(random, 8)) {
    case 0: return at + 1;
    case 1:
    case 2: memmove(bytes + at, bytes + from, random_below(random, (uint32_t)room)); return size;
    case 3:
    case 4: bytes[at] = bytes[from]; return size;
    default: bytes[at] = (char)random_below(random, 256); return size;
    }
}

TEST(changed_seeds_break_no_property)
{
    const target_t *target = NULL;
    for (size_t i = 0; (target = target_at(i)); i++) {
        uint64_t random = 1;
        const size_t seed_count = count_seeds(target);
        (void)printf("%s ", target->name);
        (void)fflush(stdout);
        for (size_t mutant = 0; seed_count && mutant < MUTANTS_A_TARGET; mutant++) {
            size_t size = 0;
            char *bytes = seed_of(target, mutant % seed_count, &size);
            assert_non_null(bytes);
            for (uint32_t edits = 1 + random_below(&random, MOST_EDITS); edits > 0; edits--)
                size = edit(bytes, size, &random);
            (void)run_kept(target, bytes, size);
            free(bytes);
        }
    }
    (void)puts("");
}

/* A file is named TARGET.ANYTHING. */
TEST(what_once_crashed_does_not)
{
    DIR *folder = opendir(CRASHERS);
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        const char *name = entry->d_name;
        if (name[0] == '.') continue;
        const target_t *target = NULL;
        for (size_t i = 0; (target = target_at(i)); i++)
            if (strstr(name, text_of("%s.", target->name)) == name) break;
        if (!target) FAIL("%s is not named for a target", name);
        size_t size = 0;
        const char *bytes = read_file(text_of(CRASHERS "/%s", name), &size);
        (void)run_kept(target, bytes, size);
    }
    if (folder) (void)closedir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_seed_is_taken),
        cmocka_unit_test(changed_seeds_break_no_property),
        cmocka_unit_test(what_once_crashed_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
