#include "harness/dump/describe.h"

#include "core/src/keyed.h"

#include <inttypes.h>
#include <stdlib.h>

enum { BYTES_SHOWN = 16, CHARACTERS_SHOWN = 32 };

static const char *const state_names[BLOCK_STATE_COUNT] = {
    "head",    "live",      "free",    "blank",  "claimed", "uncommitted",
    "retired", "no-header", "foreign", "unread", "missing"};
static const char *const fate_names[FATE_COUNT] = {"live", "dead", "torn", "damaged"};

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

static uint32_t little_endian(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static void add_number(struct contents *contents, const char *name, uint32_t value)
{
    contents->numbers[contents->number_count].name = name;
    contents->numbers[contents->number_count++].value = value;
}

static void unpack(struct contents *contents, const struct survey *survey,
                   const struct bo_record *record)
{
    enum { ID = 4, RECORDS_PREFIX = 8, FDB_PREFIX = 6, SPILL_TRAILER = 2 };
    const struct bo_flash *flash = &survey->window.flash;
    const uint8_t kind = survey->region->header.kind;
    const uint32_t len = bo_len(record);
    uint8_t *value = contents->stored + UINT8_MAX;
    contents->key = contents->value = (struct bytes){0};
    contents->number_count = 0;
    contents->is_immortal = false;
    if (record->shape == 0) {
        return;
    }
    flash->read(flash->ctx, record->key, contents->stored, bo_key_len(record));
    flash->read(flash->ctx, record->value, value, len);
    if (kind == BO_KIND_MAP) {
        contents->key = (struct bytes){contents->stored, bo_key_len(record)};
    } else if (bo_key_len(record) == ID) {
        add_number(contents, "id", little_endian(contents->stored));
    }
    if (bo_is_tombstone(record)) {
        return;
    }
    contents->value = (struct bytes){value, len};
    if (kind == BO_KIND_RECORDS && len >= RECORDS_PREFIX) {
        add_number(contents, "version", little_endian(value));
        contents->is_immortal = little_endian(value + 4) == UINT32_MAX;
        contents->value = (struct bytes){value + RECORDS_PREFIX, len - RECORDS_PREFIX};
    } else if (kind == BO_KIND_FDB && len >= FDB_PREFIX) {
        add_number(contents, "parent", little_endian(value));
        add_number(contents, "type", value[4]);
        contents->value = (struct bytes){value + FDB_PREFIX, len - FDB_PREFIX};
    } else if (kind == BO_KIND_SPILL && len >= SPILL_TRAILER) {
        contents->value.length -= SPILL_TRAILER;
    }
}

struct wear {
    uint32_t least;
    uint32_t most;
};

/* Of the blocks that have a header. `least` is above `most` if there is none. */
static struct wear wear_of(const struct survey *survey)
{
    struct wear wear = {UINT32_MAX, 0};
    for (uint32_t i = 0; i < survey->block_count; i++) {
        const struct survey_block *block = &survey->blocks[i];
        if (block->has_header && block->state != BLOCK_FOREIGN) {
            wear.least = bo_min(wear.least, block->erases);
            wear.most = block->erases > wear.most ? block->erases : wear.most;
        }
    }
    return wear;
}

static void print_hex(FILE *out, const uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        putc("0123456789abcdef"[bytes[i] >> 4], out);
        putc("0123456789abcdef"[bytes[i] & 15], out);
    }
}

/* ---- Text ---- */

static void print_address(FILE *out, const struct survey *survey, uint32_t offset)
{
    const int64_t address = survey->region->start + offset;
    fprintf(out, address < 0 ? "-0x%07" PRIX64 : "0x%08" PRIX64, (uint64_t)imaxabs(address));
}

static void print_bytes(FILE *out, struct bytes bytes)
{
    bool is_text = bytes.length != 1;
    for (uint32_t i = 0; i < bytes.length; i++) {
        is_text = is_text && bytes.data[i] >= ' ' && bytes.data[i] <= '~' && bytes.data[i] != '"';
    }
    const uint32_t shown = bo_min(bytes.length, is_text ? CHARACTERS_SHOWN : BYTES_SHOWN);
    if (is_text) {
        fprintf(out, "\"%.*s\"", (int)shown, (const char *)bytes.data);
    } else {
        print_hex(out, bytes.data, shown);
    }
    if (shown < bytes.length) {
        fprintf(out, "... (%" PRIu32 " bytes)", bytes.length);
    }
}

static void print_layout(FILE *out, const struct survey *survey)
{
    const struct bo_header *header = &survey->region->header;
    struct text size = {0};
    text_add_size(&size, (uint64_t)header->size * 32);
    fprintf(out, "  Layout   %u blocks of %s, a granule of %u bytes, erased to 0x%02X\n",
            header->blocks, size.data, header->granule, survey->region->blank);
    text_free(&size);
    if (header->kind == BO_KIND_FCB) {
        fprintf(out, "  Label    magic 0x%08" PRIX32 ", version %u\n", header->label,
                header->label_version);
    }
}

static void print_summary(FILE *out, const struct survey *survey)
{
    const struct wear wear = wear_of(survey);
    fprintf(out, "%s store at ", survey->store);
    print_address(out, survey, 0);
    fprintf(out, ", format %u\n", survey->region->header.version);
    if (survey->region->base_count > 0) {
        print_layout(out, survey);
    }
    if (wear.least <= wear.most) {
        fprintf(out,
                "  Erases   %" PRIu32 " of the most worn block, %" PRIu32 " of the least worn in use\n",
                wear.most, wear.least);
    }
    if (survey->problem) {
        fprintf(out, "  Problem  %s\n", survey->problem);
    } else {
        for (size_t fate = 0; fate < FATE_COUNT; fate++) {
            fprintf(out, "%s%" PRIu32 " %s", fate ? ", " : "  Records  ", survey->counts[fate],
                    fate_names[fate]);
        }
        fputc('\n', out);
    }
    if (survey->is_partial) {
        fputs("  Warning  the file lacks part of the region, so the device may hold newer records\n",
              out);
    }
}

static void print_block(FILE *out, const struct survey *survey, uint32_t first, uint32_t last)
{
    const struct survey_block *block = &survey->blocks[first];
    char range[24];
    snprintf(range, sizeof range, first == last ? "%" PRIu32 : "%" PRIu32 "-%" PRIu32, first, last);
    fprintf(out, "  %-9s ", range);
    if (survey->has_pages) {
        const uint32_t end = survey->blocks[last].first_page + survey->blocks[last].pages - 1;
        snprintf(range, sizeof range, end == block->first_page ? "%" PRIu32 : "%" PRIu32 "-%" PRIu32,
                 block->first_page, end);
        fprintf(out, "%-9s ", range);
    }
    print_address(out, survey, block->base);
    fprintf(out, "  %-*s", block->has_header ? 11 : 0, state_names[block->state]);
    if (block->has_header) {
        fprintf(out, " %8" PRIu32 " %7" PRIu32 " %7" PRIu32, block->sequence, block->erases,
                block->used);
        for (size_t fate = 0; fate < FATE_COUNT && !survey->problem; fate++) {
            fprintf(out, " %*" PRIu32, fate == FATE_DAMAGED ? 7 : 5, block->counts[fate]);
        }
    }
    fputs(block->is_corrected ? "  one wrong bit in its header\n" : "\n", out);
}

/* Neighbours without a header, and in one state, share a row. */
static void print_blocks(FILE *out, const struct survey *survey)
{
    const struct survey_block *blocks = survey->blocks;
    fprintf(out, "\n  Block     %sAddress     State       Sequence  Erases    Used%s\n",
            survey->has_pages ? "Pages     " : "", survey->problem ? "" : "  Live  Dead  Torn Damaged");
    for (uint32_t first = 0, last = 0; first < survey->block_count; first = ++last) {
        while (last + 1 < survey->block_count && !blocks[first].has_header &&
               !blocks[last + 1].has_header && blocks[last + 1].state == blocks[first].state) {
            last++;
        }
        print_block(out, survey, first, last);
    }
}

static void print_contents(FILE *out, const struct contents *contents)
{
    fputs(contents->key.data || contents->value.data || contents->number_count ? " " : "", out);
    if (contents->key.data) {
        fputs(" key ", out);
        print_bytes(out, contents->key);
    }
    for (size_t i = 0; i < contents->number_count; i++) {
        fprintf(out, "%s %s %" PRIu32, i ? "," : "", contents->numbers[i].name,
                contents->numbers[i].value);
    }
    fputs(contents->is_immortal ? ", immortal" : "", out);
    if (contents->value.data) {
        fputs(contents->key.data || contents->number_count ? ": " : " ", out);
        print_bytes(out, contents->value);
    }
}

void describe_text(FILE *out, const struct survey *survey, bool all_records)
{
    struct contents *contents = xmalloc(sizeof *contents);
    const char *heading = "\n  Address     Block  Bytes  State    Reason       Contents\n";
    print_summary(out, survey);
    if (survey->block_count > 0) {
        print_blocks(out, survey);
    }
    for (size_t i = 0; i < survey->record_count; i++) {
        const struct survey_record *found = &survey->records[i];
        if (!all_records && found->fate < FATE_TORN) {
            continue;
        }
        fprintf(out, "%s  ", heading);
        heading = "";
        print_address(out, survey, found->at);
        fprintf(out, " %6" PRIu32 " %6" PRIu32 "  %-8s %-*s", found->block, found->bytes,
                fate_names[found->fate], found->record.shape ? 11 : 0,
                found->reason ? found->reason : "");
        unpack(contents, survey, &found->record);
        print_contents(out, contents);
        fputc('\n', out);
    }
    free(contents);
}

/* ---- JSON ---- */

static void json_number(FILE *out, const char *name, bool is_known, int64_t value)
{
    fprintf(out, is_known ? ",\"%s\":%" PRId64 : ",\"%s\":null", name, value);
}

static void json_switch(FILE *out, const char *name, bool value)
{
    fprintf(out, ",\"%s\":%s", name, value ? "true" : "false");
}

/* For the program's own words, which need no escapes. */
static void json_words(FILE *out, const char *name, const char *words)
{
    fprintf(out, words ? ",\"%s\":\"%s\"" : ",\"%s\":null", name, words);
}

static void json_bytes(FILE *out, const char *name, struct bytes bytes)
{
    if (bytes.data) {
        fprintf(out, ",\"%s\":\"", name);
        print_hex(out, bytes.data, bytes.length);
        fputc('"', out);
    }
}

static void json_counts(FILE *out, const struct survey *survey, const uint32_t *counts)
{
    for (size_t fate = 0; fate < FATE_COUNT; fate++) {
        json_number(out, fate_names[fate], !survey->problem, counts[fate]);
    }
}

static void json_block(FILE *out, const struct survey *survey, uint32_t index)
{
    const struct survey_block *block = &survey->blocks[index];
    fprintf(out, "%s{\"address\":%" PRId64, index ? "," : "", survey->region->start + block->base);
    json_words(out, "state", state_names[block->state]);
    json_number(out, "first_page", survey->has_pages, block->first_page);
    json_number(out, "pages", survey->has_pages, block->pages);
    json_number(out, "sequence", block->has_header, block->sequence);
    json_number(out, "erases", block->has_header, block->erases);
    json_number(out, "used", true, block->used);
    json_switch(out, "corrected", block->is_corrected);
    json_counts(out, survey, block->counts);
    fputc('}', out);
}

static void json_records(FILE *out, const struct survey *survey)
{
    struct contents *contents = xmalloc(sizeof *contents);
    for (size_t i = 0; i < survey->record_count; i++) {
        const struct survey_record *found = &survey->records[i];
        unpack(contents, survey, &found->record);
        fprintf(out, "%s{\"address\":%" PRId64, i ? "," : "", survey->region->start + found->at);
        json_number(out, "block", true, found->block);
        json_number(out, "bytes", true, found->bytes);
        json_words(out, "state", fate_names[found->fate]);
        json_words(out, "reason", found->reason);
        json_bytes(out, "key", contents->key);
        for (size_t n = 0; n < contents->number_count; n++) {
            json_number(out, contents->numbers[n].name, true, contents->numbers[n].value);
        }
        if (survey->region->header.kind == BO_KIND_RECORDS && contents->value.data) {
            json_switch(out, "immortal", contents->is_immortal);
        }
        json_bytes(out, "value", contents->value);
        fputc('}', out);
    }
    free(contents);
}

void describe_json(FILE *out, const struct survey *survey)
{
    const struct region *region = survey->region;
    const struct wear wear = wear_of(survey);
    const bool is_placed = region->base_count > 0;
    fprintf(out, "{\"store\":\"%s\"", survey->store);
    json_number(out, "format", true, region->header.version);
    json_number(out, "address", true, region->start);
    json_words(out, "problem", survey->problem);
    json_switch(out, "partial", survey->is_partial);
    json_number(out, "block_size", is_placed, (int64_t)region->header.size * 32);
    json_number(out, "granule", is_placed, region->header.granule);
    json_number(out, "erased_value", is_placed, region->blank);
    if (is_placed && region->header.kind == BO_KIND_FCB) {
        json_number(out, "magic", true, region->header.label);
        json_number(out, "version", true, region->header.label_version);
    }
    json_number(out, "least_erases", wear.least <= wear.most, wear.least);
    json_number(out, "most_erases", wear.least <= wear.most, wear.most);
    json_counts(out, survey, survey->counts);
    fputs(",\"blocks\":[", out);
    for (uint32_t index = 0; index < survey->block_count; index++) {
        json_block(out, survey, index);
    }
    fputs("],\"records\":[", out);
    json_records(out, survey);
    fputs("]}\n", out);
}
