/* A model of `queue`, `fcb` and `spill`: entries in a line, each made by `fill` from its number. */
#ifndef BROWNOUT_CORE_TESTS_LINE_H
#define BROWNOUT_CORE_TESTS_LINE_H

#include "rig.h"

enum { LINE_MOST_LEN = 2048, LINE_MOST_ENTRIES = 8192 };

struct line {
    uint32_t first;
    uint32_t next;
    uint32_t lens[LINE_MOST_ENTRIES];
};

/* The bytes of the next entry, until another call. */
static inline const uint8_t *line_offer(struct line *line, uint32_t len)
{
    static uint8_t bytes[LINE_MOST_LEN];
    CHECK(line->next < LINE_MOST_ENTRIES && len <= sizeof bytes);
    line->lens[line->next] = len;
    fill(bytes, len, line->next);
    return bytes;
}

static inline bool line_has(const struct line *line, uint32_t number, const void *bytes, uint32_t len)
{
    return number >= line->first && number < line->next && len == line->lens[number] &&
           is_filled(bytes, len, number);
}

/* Drops the oldest entry, which must have these bytes. */
static inline void line_take(struct line *line, const void *bytes, uint32_t len)
{
    CHECK(line_has(line, line->first, bytes, len));
    line->first++;
}

/* Often the length before, which makes short records; now and then up to `most`. */
static inline uint32_t line_random_len(const struct line *line, uint32_t most)
{
    return line->next > 0 && below(2) && line->lens[line->next - 1] <= 70 &&
                   line->lens[line->next - 1] <= most
               ? line->lens[line->next - 1]
               : below((below(8) && most > 70 ? 70 : most) + 1);
}

#endif
