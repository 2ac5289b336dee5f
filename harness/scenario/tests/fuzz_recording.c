/* Any bytes as a CSV recording. What is accepted has rows within the limits, and a sane duration. */
#include "harness/scenario/bounds.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/recording.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct text text = {0};
    struct recording recording = {0};
    struct error error = {.placed = false};
    bool accepted = decode_text("fuzz.csv", (const char *)data, size, &text, &error) &&
                    recording_parse(&recording, &arena, "fuzz.csv", text.data, &error);
    bool sane = accepted ? recording.count && isfinite(recording.seconds) && recording.seconds >= 0
                         : error.placed;
    for (uint32_t i = 0; i < recording.count; i++) {
        sane &= recording.rows[i].size <= MAX_VALUE_BYTES && recording.rows[i].verb < VERB_COUNT;
    }
    if (!sane) {
        abort();
    }
    text_free(&text);
    arena_free(&arena);
    return 0;
}
