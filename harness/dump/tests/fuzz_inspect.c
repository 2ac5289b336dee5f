/* Any bytes as a raw dump, with its headers' checks put right so that their fields are reached. */
#include "harness/dump/describe.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { MOST_BLOCKS = 64 }; /* keeps each run quick */

static void repair_headers(char *bytes, size_t size)
{
    struct bo_header header;
    for (size_t at = 0; at + sizeof header <= size; at += 32) {
        memcpy(&header, bytes + at, sizeof header);
        if (header.magic == BO_MAGIC) {
            header.blocks %= MOST_BLOCKS;
            header.check = bo_crc32c(0, &header, offsetof(struct bo_header, check));
            memcpy(bytes + at, &header, sizeof header);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static FILE *out;
    struct text contents = {0};
    struct region_list regions = {0};
    struct dump dump;
    struct error error;
    out = out ? out : fopen("/dev/null", "w");
    text_add_bytes(&contents, data, size);
    repair_headers(contents.data, size);
    if (dump_parse(&dump, "fuzz.bin", &contents, &error)) {
        regions_find(&regions, &dump);
    }
    for (size_t i = 0; i < regions.count; i++) {
        struct survey survey;
        survey_region(&survey, &dump, &regions.items[i], NULL);
        describe_text(out, &survey, true);
        describe_json(out, &survey);
        survey_free(&survey);
    }
    regions_free(&regions);
    dump_free(&dump);
    return 0;
}
