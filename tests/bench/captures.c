#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "base/text.h"
#include "bench/bench.h"

enum { CS = 1, A0 = 2, SCL = 4, SI = 8, RES = 16, CHANNELS = 5 };
enum { SAMPLES_A_MS = 24000, HALF_CLOCK = 3, CHUNK = 4 << 20, CHUNKS_AT_ONCE = 32 };
static const char *const NAMES[CHANNELS] = {"CS", "A0", "SCL", "SI", "RES"};

typedef struct {
    const char *path;
    FILE *vcd; /* or else: */
    uint8_t *samples;
    size_t sample_count;
    uint32_t chunk_count;
    uint64_t now;
    uint32_t levels;
} analyser_t;

static void add_member(zip_t *archive, const char *name, const void *bytes, size_t count)
{
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, bytes, count, 0), 0);
    if (index < 0 || zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_DEFLATE, 6) != 0)
        give_up("cannot add %s: %s", name, zip_strerror(archive));
}

static void store_samples(analyser_t *analyser)
{
    const bool is_new = analyser->chunk_count == 0;
    zip_t *archive = zip_open(analyser->path, is_new ? ZIP_CREATE | ZIP_TRUNCATE : 0, NULL);
    if (!archive) give_up("cannot write %s", analyser->path);
    char metadata[256] =
        "[device 1]\ncapturefile=logic-1\nsamplerate=24 MHz\nunitsize=1\ntotal probes=5\n";
    for (size_t i = 0; i < CHANNELS; i++)
        COG_APPEND(metadata, "probe%zu=%s\n", i + 1, NAMES[i]);
    if (is_new) add_member(archive, "version", "2", 1);
    if (is_new) add_member(archive, "metadata", metadata, strlen(metadata));
    for (size_t at = 0; at < analyser->sample_count; at += CHUNK) {
        char name[32] = "";
        COG_APPEND(name, "logic-1-%u", ++analyser->chunk_count);
        add_member(archive, name, analyser->samples + at,
                   (size_t)cog_min(CHUNK, (int64_t)(analyser->sample_count - at)));
    }
    if (zip_close(archive) != 0) give_up("cannot write %s", analyser->path);
    analyser->sample_count = 0;
}

static void hold(analyser_t *analyser, uint32_t levels, uint64_t samples)
{
    const uint32_t changed = analyser->now ? levels ^ analyser->levels : ~0U;
    if (analyser->vcd && changed) {
        (void)fprintf(analyser->vcd, "#%llu\n", (unsigned long long)analyser->now * 1000 / 24);
        for (uint32_t i = 0; i < CHANNELS; i++)
            if (changed >> i & 1) (void)fprintf(analyser->vcd, "%u%c\n", levels >> i & 1, '!' + i);
    }
    analyser->levels = levels;
    analyser->now += samples;
    for (; !analyser->vcd && samples > 0; samples--) {
        analyser->samples[analyser->sample_count++] = (uint8_t)levels;
        if (analyser->sample_count == (size_t)CHUNK * CHUNKS_AT_ONCE) store_samples(analyser);
    }
}

static void send(analyser_t *analyser, uint32_t a0, const uint8_t *bytes, size_t count)
{
    for (size_t bit = 0; bit < 8 * count; bit++) {
        const uint32_t levels = RES | a0 | (bytes[bit / 8] << bit % 8 & 0x80 ? SI : 0);
        hold(analyser, levels, HALF_CLOCK);
        hold(analyser, levels | SCL, HALF_CLOCK);
    }
    hold(analyser, RES | a0 | CS | SCL, 24);
}

static void draw_frames(analyser_t *analyser, uint32_t frames, uint32_t idle_ms,
                        uint8_t ram[8][128])
{
    static const uint8_t init[] = {0xA2, 0xA0, 0xC8, 0x40, 0xF8, 0x01, 0x27, 0x81, 0x2C, 0x2F};
    uint64_t noise = 1;
    hold(analyser, CS | SCL, SAMPLES_A_MS);
    hold(analyser, CS | SCL | RES, SAMPLES_A_MS);
    send(analyser, 0, init, sizeof init);
    for (uint32_t frame = 0; frame < frames; frame++) {
        for (uint8_t page = 0; page < 8; page++) {
            for (size_t x = 0; x < 128; x++) {
                noise = noise * 6364136223846793005U + 1;
                ram[page][x] = (uint8_t)(noise >> 56);
            }
            send(analyser, 0, (const uint8_t[]){0xB0 | page, 0x10, 0x00}, 3);
            send(analyser, A0, ram[page], 128);
        }
        if (frame == 0) send(analyser, 0, (const uint8_t[]){0xAF}, 1);
        if (idle_ms) hold(analyser, CS | SCL | RES, (uint64_t)idle_ms * SAMPLES_A_MS);
    }
}

static FILE *create(const char *path, const char *ending)
{
    char name[256] = "";
    COG_APPEND(name, "%s%s", path, ending);
    FILE *file = fopen(name, "w");
    if (!file) give_up("cannot write %s", name);
    return file;
}

void make_capture(const char *path, uint32_t frames, uint32_t idle_ms)
{
    analyser_t analyser = {.path = path};
    if (cog_ends_with(path, ".vcd")) {
        analyser.vcd = create(path, "");
        (void)fputs("$timescale 1 ns $end\n$scope module bus $end\n", analyser.vcd);
        for (uint32_t i = 0; i < CHANNELS; i++)
            (void)fprintf(analyser.vcd, "$var wire 1 %c %s $end\n", '!' + i, NAMES[i]);
        (void)fputs("$upscope $end\n$enddefinitions $end\n", analyser.vcd);
    } else if (!(analyser.samples = malloc((size_t)CHUNK * CHUNKS_AT_ONCE))) {
        give_up("out of memory");
    }
    uint8_t ram[8][128] = {{0}};
    draw_frames(&analyser, frames, idle_ms, ram);
    if (!analyser.vcd) store_samples(&analyser);
    free(analyser.samples);

    FILE *picture = create(path, ".pbm");
    (void)fputs("P1\n128 64\n", picture);
    for (size_t dot = 0; dot < (size_t)128 * 64; dot++)
        (void)fprintf(picture, "%d\n", ram[dot / 1024][dot % 128] >> dot / 128 % 8 & 1);
    if (fclose(picture) != 0 || (analyser.vcd && fclose(analyser.vcd) != 0))
        give_up("cannot write %s", path);
}

void touch_capture(const char *path)
{
    static uint8_t packed[CHUNK];
    static uint8_t unpacked[CHUNK];
    if (cog_ends_with(path, ".vcd")) {
        FILE *file = fopen(path, "rb");
        while (file && fread(packed, 1, 1 << 16, file) > 0)
            continue;
        if (!file || fclose(file) != 0) give_up("cannot read %s", path);
        return;
    }
    zip_t *archive = zip_open(path, ZIP_RDONLY, NULL);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    if (!archive || !inflater) give_up("cannot read %s", path);
    for (zip_int64_t i = 2; i < zip_get_num_entries(archive, 0); i++) {
        zip_file_t *member = zip_fopen_index(archive, (zip_uint64_t)i, ZIP_FL_COMPRESSED);
        const zip_int64_t count = member ? zip_fread(member, packed, sizeof packed) : -1;
        size_t size = 0;
        if (count < 0 ||
            libdeflate_deflate_decompress(inflater, packed, (size_t)count, unpacked,
                                          sizeof unpacked, &size) != LIBDEFLATE_SUCCESS)
            give_up("cannot unpack %s", path);
        (void)zip_fclose(member);
    }
    libdeflate_free_decompressor(inflater);
    zip_discard(archive);
}
