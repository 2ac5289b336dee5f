#include "harness/dump/contents.h"

#include "core/src/keyed.h"

const char *const block_state_names[BLOCK_STATE_COUNT] = {
    "head",    "live",      "free",    "blank",  "claimed", "uncommitted",
    "retired", "no-header", "foreign", "unread", "missing"};
const char *const fate_names[FATE_COUNT] = {"live", "dead", "torn", "damaged"};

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

void contents_unpack(struct contents *contents, const struct survey *survey,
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

struct wear survey_wear(const struct survey *survey)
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

void print_hex(FILE *out, const uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        putc("0123456789abcdef"[bytes[i] >> 4], out);
        putc("0123456789abcdef"[bytes[i] & 15], out);
    }
}
