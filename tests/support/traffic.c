#include "support/traffic.h"

#include "base/text.h"

const char *const MODELS[5] = {"MI12864H-G-5", "MI10065A-G", "MI9664B-G", "MI128128I-G",
                               "MI1602D-G"};

/* Mostly data, so that the picture lives long enough between the commands that may wreck it. */
const char *random_trace(uint64_t seed, bool has_time)
{
    static char text[1 << 15];
    text[0] = '\0';
    for (int i = 0; i < 160; i++) {
        const uint32_t kind = random_below(&seed, has_time ? 20 : 12);
        const uint32_t byte = random_below(&seed, 256);
        if (kind < 5)
            COG_APPEND(text, "cmd %02X\n", byte);
        else if (kind < 12)
            COG_APPEND(text, "data %02X %02X*%u\n", byte, byte ^ 0x5A, 1 + byte % 40);
        else if (kind < 15)
            COG_APPEND(text, "wait %uus\n", random_below(&seed, 3000));
        else if (kind < 17)
            COG_APPEND(text, "wait %uus\n", random_below(&seed, 120000));
        else if (kind < 18)
            COG_APPEND(text, "clock %ukHz\n", 50 + 8 * byte);
        else if (kind < 19)
            COG_APPEND(text, byte < 24 ? "reset\n" : "read status\nread data 2\n");
        else
            COG_APPEND(text, "cmd 0F\nwait %ums\n", byte);
    }
    return text;
}
