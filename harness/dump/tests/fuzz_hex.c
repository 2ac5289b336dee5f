/* Any bytes as Intel HEX, as they are and with their checksums put right. What is accepted has ordered
 * runs, and each reads the same once it has been written out again. */
#include "harness/dump/hex.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void repair_checksums(char *text)
{
    while ((text = strchr(text, ':'))) {
        uint8_t sum = 0;
        for (text++; isxdigit((uint8_t)text[0]) && isxdigit((uint8_t)text[1]); text += 2) {
            char digits[3] = {text[0], text[1]};
            if (!isxdigit((uint8_t)text[2])) {
                snprintf(digits, sizeof digits, "%02X", (uint8_t)-sum);
                memcpy(text, digits, 2);
            }
            sum += (uint8_t)strtoul(digits, NULL, 16);
        }
    }
}

static bool survives_writing(const struct dump *dump, const struct dump_run *run)
{
    const uint8_t *bytes = (const uint8_t *)dump->bytes.data + run->offset;
    struct text lines = {0};
    struct dump again;
    struct error error;
    hex_write(&lines, &(struct hex_image){bytes, (uint32_t)run->length, (uint32_t)run->address, 0, 0});
    const bool same = dump_parse(&again, "again", &lines, &error) && again.run_count == 1 &&
                      again.runs->address == run->address && again.runs->length == run->length &&
                      memcmp(again.bytes.data, bytes, (size_t)run->length) == 0;
    dump_free(&again);
    return same;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int repair = 0; repair < 2 && size > 0; repair++) {
        struct text contents = {0};
        struct dump dump;
        struct error error = {.placed = false};
        text_add_bytes(&contents, data, size);
        if (repair) {
            repair_checksums(contents.data);
        }
        const bool accepted = dump_parse(&dump, "fuzz.hex", &contents, &error);
        bool sane = accepted ? dump.run_count > 0 : error.placed;
        for (size_t i = 0; accepted && i < dump.run_count; i++) {
            const struct dump_run *run = &dump.runs[i];
            sane &= (i == 0 || run->address > run[-1].address + run[-1].length) &&
                    survives_writing(&dump, run);
        }
        if (!sane) {
            abort();
        }
        dump_free(&dump);
    }
    return 0;
}
