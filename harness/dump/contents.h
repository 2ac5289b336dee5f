/* What the text and the JSON of a survey both show. */
#ifndef HARNESS_DUMP_CONTENTS_H
#define HARNESS_DUMP_CONTENTS_H

#include "harness/dump/survey.h"

#include <stdio.h>

extern const char *const block_state_names[BLOCK_STATE_COUNT];
extern const char *const fate_names[FATE_COUNT];

struct bytes {
    const uint8_t *data; /* NULL for none */
    uint32_t length;
};

/* A record as its user knows it, less what the store adds (docs/format.md). */
struct contents {
    struct bytes key;
    struct bytes value;
    struct {
        const char *name;
        uint32_t value;
    } numbers[3];
    size_t number_count;
    bool is_immortal;
    uint8_t stored[UINT8_MAX + UINT16_MAX];
};

struct wear {
    uint32_t least;
    uint32_t most;
};

void contents_unpack(struct contents *contents, const struct survey *survey,
                     const struct bo_record *record);
/* Of the blocks that have a header. `least` is above `most` if there is none. */
struct wear survey_wear(const struct survey *survey);
void print_hex(FILE *out, const uint8_t *bytes, uint32_t length);

#endif
