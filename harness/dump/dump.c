#include "harness/dump/dump.h"

#include "harness/base/file.h"
#include "harness/dump/hex.h"
#include "harness/scenario/bounds.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/scenario.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SNIFFED_BYTES = 128, SNIFFED_DIGITS = 8 };

bool is_hex_name(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (!strcasecmp(dot, ".hex") || !strcasecmp(dot, ".ihex") || !strcasecmp(dot, ".ihx"));
}

/* Whether the file starts with `mark` and hexadecimal digits, in any encoding of text. */
static bool starts_with_record(const struct text *contents, char mark)
{
    const uint8_t *bytes = (const uint8_t *)contents->data;
    const size_t length = contents->length < SNIFFED_BYTES ? contents->length : SNIFFED_BYTES;
    size_t at = 0;
    while (at < length && (isspace(bytes[at]) || !bytes[at] || (at < 4 && bytes[at] > 0x7F))) {
        at++;
    }
    if (at == length || bytes[at] != (uint8_t)mark) {
        return false;
    }
    size_t digits = 0;
    while (++at < length && (isxdigit(bytes[at]) || !bytes[at])) {
        digits += bytes[at] != 0;
    }
    return digits >= SNIFFED_DIGITS;
}

bool dump_parse(struct dump *dump, const char *path, struct text *contents, struct error *error)
{
    *dump = (struct dump){.path = path, .bytes = *contents};
    *contents = (struct text){0};
    if (dump->bytes.length == 0) {
        return error_at(error, (struct position){.file = path}, "the file is empty");
    }
    if (starts_with_record(&dump->bytes, 'S')) {
        return error_at(error, (struct position){path, 1, 1},
                        "these are Motorola S-records; convert them with objcopy -I srec -O ihex");
    }
    dump->is_hex = is_hex_name(path) || starts_with_record(&dump->bytes, ':');
    if (!dump->is_hex) {
        dump->runs = xmalloc(sizeof *dump->runs);
        dump->runs[dump->run_count++] = (struct dump_run){.length = (int64_t)dump->bytes.length};
        return true;
    }
    struct text lines = {0};
    bool ok = decode_text(path, dump->bytes.data, dump->bytes.length, &lines, error);
    text_free(&dump->bytes);
    if (ok) {
        ok = hex_parse(dump, lines.data, error);
    } else {
        error_append(error, " (if it is a raw dump, name it .bin)");
    }
    text_free(&lines);
    return ok;
}

bool dump_read(struct dump *dump, const char *path, struct error *error)
{
    struct text contents = {0};
    const bool ok =
        file_read(path, MAX_IMAGE_BYTES, &contents, error) && dump_parse(dump, path, &contents, error);
    text_free(&contents);
    return ok;
}

void dump_free(struct dump *dump)
{
    text_free(&dump->bytes);
    free(dump->runs);
    *dump = (struct dump){0};
}

static int64_t end_of(const struct dump_run *run)
{
    return run->address + run->length;
}

int64_t dump_end(const struct dump *dump)
{
    return end_of(&dump->runs[dump->run_count - 1]);
}

/* The first run that ends after `address`, or `run_count`. */
static size_t run_from(const struct dump *dump, int64_t address)
{
    size_t low = 0;
    for (size_t high = dump->run_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (end_of(&dump->runs[middle]) <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void dump_copy(const struct dump *dump, int64_t address, size_t length, uint8_t blank, uint8_t *out)
{
    const int64_t end = address + (int64_t)length;
    memset(out, blank, length);
    for (size_t i = run_from(dump, address); i < dump->run_count && dump->runs[i].address < end; i++) {
        const struct dump_run *run = &dump->runs[i];
        const int64_t from = run->address > address ? run->address : address;
        const int64_t to = end_of(run) < end ? end_of(run) : end;
        memcpy(out + (from - address), dump->bytes.data + run->offset + (from - run->address),
               (size_t)(to - from));
    }
}

/* A file that leaves out blank bytes does not show where its region starts, so that is not guessed. */
static bool place_region(const struct dump *dump, const struct scenario_flash *flash, int64_t *start,
                         struct error *error)
{
    const int64_t first = dump->runs[0].address;
    const int64_t end = dump_end(dump);
    const char *advice = "";
    if (flash->has_image_at) {
        *start = flash->image_at;
        const size_t run = run_from(dump, *start);
        if (run < dump->run_count && dump->runs[run].address < *start + flash->size &&
            (dump->is_hex || *start == 0 || *start + flash->size <= end)) {
            return true;
        }
    } else {
        *start = end - first == flash->size ? first : 0;
        if (end <= *start + flash->size) {
            return true;
        }
        advice = "; give the region's start as 'image_at', which 'brownout inspect' shows";
    }
    return error_at(error, (struct position){.file = dump->path},
                    "it holds 0x%" PRIX64 " to 0x%" PRIX64 ", but the region is 0x%" PRIX64
                    " to 0x%" PRIX64 "%s",
                    first, end - 1, *start, *start + flash->size - 1, advice);
}

bool dump_load_region(const struct scenario_flash *flash, struct text *image, struct error *error)
{
    struct dump dump = {0};
    int64_t start = 0;
    const bool ok =
        dump_read(&dump, flash->image, error) && dump.runs && place_region(&dump, flash, &start, error);
    if (ok) {
        *image = (struct text){xcalloc(flash->size + 1U, 1), flash->size, flash->size + 1U};
        dump_copy(&dump, start, flash->size, flash->erased_value, (uint8_t *)image->data);
    }
    dump_free(&dump);
    return ok;
}
