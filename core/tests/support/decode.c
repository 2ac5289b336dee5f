/* Reads an image by docs/format.md alone. It is stricter than a store: a record counts only if writing
 * it again gives the same bytes, padding included, and whatever is no record must be voided by a mark.
 */
#include "listing.h"

enum { MOST_RECORDS = 1024 };

struct found {
    struct paper_record record;
    uint32_t sequence;
    uint32_t offset;
    uint32_t end;
    uint32_t check;
};

static struct found records[MOST_RECORDS];
static uint32_t count;

static bool is_written(const struct paper *pen, const struct paper_record *record)
{
    static uint8_t scratch[8192];
    struct paper copy = *pen;
    const uint32_t size = paper_size(pen, record);
    if (pen->at + size > pen->base + pen->block_size) {
        return false;
    }
    copy.image = scratch;
    memset(scratch + pen->at, pen->blank, size);
    paper_write(&copy, record);
    return memcmp(scratch + pen->at, pen->image + pen->at, size) == 0;
}

static bool read_long(const struct paper *pen, struct paper_record *record)
{
    const uint8_t *bytes = pen->image + pen->at;
    const uint32_t tag = bytes[0] ^ pen->blank;
    const bool six = tag % 32 == 31;
    record->kind = tag / 32;
    record->key_len = six ? bytes[1] ^ pen->blank : tag % 32;
    record->len = six ? paper_get(bytes + 2, 2) ^ pen->blank * 0x101U : bytes[1] ^ pen->blank;
    record->key = bytes + (six ? 6 : 2);
    record->value = bytes + (six ? 6 : 2) + record->key_len;
    record->is_short = false;
    return record->kind >= DATA && record->kind <= MORE_TOMBSTONE && is_written(pen, record);
}

static bool have_one_key(const struct paper_record *a, const struct paper_record *b)
{
    return a->key_len == b->key_len && memcmp(a->key, b->key, a->key_len) == 0;
}

/* `since_mark` is the number of records since the last mark. */
static bool read_short(const struct paper *pen, uint32_t since_mark, struct paper_record *record)
{
    if (since_mark < 2 || any.kind == FDB || any.kind == SPILL) {
        return false;
    }
    const struct paper_record *before = &records[count - 2].record;
    *record = records[count - 1].record;
    record->value = pen->image + pen->at;
    record->is_short = true;
    return record->kind == DATA && before->kind == DATA && record->len <= PAPER_SHORT_LIMIT &&
           record->len == before->len && have_one_key(record, before) && is_written(pen, record);
}

static void obey(const struct paper *pen, const struct paper_record *mark)
{
    IS(6, mark->len);
    IS(0, mark->key_len);
    const uint32_t offset = 4 * paper_get(mark->value, 2);
    while (count > 0 && records[count - 1].sequence == pen->sequence &&
           records[count - 1].offset > offset) {
        count--;
    }
    if (offset != 0) {
        CHECK(count > 0 && records[count - 1].offset == offset);
        IS(records[count - 1].check, paper_get((const uint8_t *)mark->value + 2, 4));
    }
}

static bool is_all(const uint8_t *bytes, uint32_t len, uint8_t value)
{
    return bytes[0] == value && memcmp(bytes, bytes + 1, len - 1) == 0;
}

static void read_block(struct paper pen, struct census *census)
{
    uint32_t since_mark = 0;
    bool gap = false;
    bool used_gap = false;
    bool torn = false;
    for (pen.at = pen.base + paper_align(&pen, PAPER_HEADER); pen.at < pen.base + pen.block_size;) {
        struct paper_record record;
        if (!read_long(&pen, &record) && !read_short(&pen, since_mark, &record)) {
            const bool blank = is_all(pen.image + pen.at, pen.granule, pen.blank);
            torn |= !blank && !is_all(pen.image + pen.at, pen.granule, (uint8_t)~pen.blank);
            used_gap |= !blank;
            gap = true;
            pen.at += pen.granule;
            continue;
        }
        const uint32_t end = pen.at + paper_size(&pen, &record);
        census->kinds[record.kind]++;
        census->short_records += record.is_short;
        census->long_headers += record.key_len > 30 || record.len > 255;
        census->torn += torn;
        if (record.kind == MARK) {
            obey(&pen, &record);
            since_mark = 0;
        } else {
            CHECK(!gap && count < MOST_RECORDS);
            records[count++] = (struct found){record, pen.sequence, pen.at - pen.base, end - pen.base,
                                              paper_get(pen.image + end - pen.granule, 4)};
            since_mark++;
        }
        gap = used_gap = torn = false;
        pen.at = end;
    }
    CHECK(!used_gap);
}

/* 0 for a block without a valid header. */
static uint32_t sequence_of(const struct paper *paper, uint32_t index)
{
    const uint8_t *header = paper->image + index * paper->block_size;
    if (paper_get(header + AT_CHECK, 4) != paper_crc(0, header, AT_CHECK)) {
        return 0;
    }
    CHECK(memcmp(header, "Bo\1", 3) == 0 && header[AT_STORE] == paper->store);
    CHECK(paper->store == FCB ||
          (paper_get(header + AT_MAGIC, 4) == 0 && header[AT_USER_VERSION] == 0));
    IS(paper->block_size / 32, paper_get(header + AT_SIZE, 2));
    IS(paper->blocks, paper_get(header + AT_BLOCKS, 2));
    IS(paper->granule, header[AT_GRANULE]);
    return paper_get(header + AT_SEQUENCE, 4);
}

static bool is_named(const uint8_t *head, uint32_t index)
{
    bool named = paper_get(head + AT_REPLACED, 2) == index + 1;
    for (uint32_t at = AT_RETIRED; at < AT_CHECK; at += 2) {
        named |= paper_get(head + at, 2) == index + 1;
    }
    return named;
}

/* Fills `records` from the live blocks. `head` gets the head's header, with state records applied. */
static void read_log(const struct paper *paper, uint8_t head[PAPER_HEADER], struct census *census)
{
    uint32_t top = 0;
    for (uint32_t index = 0; index < paper->blocks; index++) {
        top = sequence_of(paper, index) > sequence_of(paper, top) ? index : top;
    }
    memcpy(head, paper->image + top * paper->block_size, PAPER_HEADER);
    census->replaced += paper_get(head + AT_REPLACED, 2) != 0;
    count = 0;
    const uint32_t last = sequence_of(paper, top);
    struct paper pen = *paper;
    for (pen.sequence = paper_get(head + AT_FLOOR, 4); pen.sequence <= last; pen.sequence++) {
        for (uint32_t index = 0; index < paper->blocks; index++) {
            if (sequence_of(paper, index) == pen.sequence && !is_named(head, index)) {
                pen.base = index * paper->block_size;
                read_block(pen, census);
                census->blocks++;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const struct paper_record *record = &records[i].record;
        if (record->kind == STATE && records[i].sequence == last) {
            CHECK(record->len == 6 || record->len == 4);
            memcpy(head + (record->len == 6 ? AT_FLOOR : AT_COUNTER), record->value, record->len);
        }
    }
}

static bool counts(uint32_t i, const uint8_t *head)
{
    const uint32_t floor = paper_get(head + AT_FLOOR, 4);
    if (records[i].record.kind == STATE || records[i].sequence < floor ||
        (records[i].sequence == floor &&
         records[i].offset < 4 * paper_get(head + AT_FLOOR_OFFSET, 2))) {
        return false;
    }
    for (; records[i].record.kind >= MORE_DATA; i++) {
        if (i + 1 == count || records[i + 1].sequence != records[i].sequence ||
            records[i + 1].offset != records[i].end) {
            return false;
        }
    }
    return true;
}

/* The record that gives a key its value, or NULL. */
static const struct paper_record *value_of(struct paper_record key, const uint8_t *head)
{
    for (uint32_t i = count; i-- > 0;) {
        const struct paper_record *record = &records[i].record;
        if (counts(i, head) && have_one_key(record, &key)) {
            return record->kind == DATA || record->kind == MORE_DATA ? record : NULL;
        }
    }
    return NULL;
}

static bool has_ancestors(const struct paper_record *record, const uint8_t *head)
{
    while (record != NULL && paper_get(record->value, 4) != 0) {
        record = value_of((struct paper_record){.key = record->value, .key_len = 4}, head);
    }
    return record != NULL;
}

static void list_record(struct listing *listing, const struct paper_record *record, const uint8_t *head)
{
    const uint8_t *value = record->value;
    if (any.kind == RECORDS) {
        const uint32_t epoch = paper_get(value + 4, 4);
        if (epoch == UINT32_MAX || epoch == paper_get(head + AT_COUNTER, 4)) {
            listing_add(listing, record->key, 4, (uint32_t[]){paper_get(value, 4), epoch == UINT32_MAX},
                        value + 8, record->len - 8);
        }
    } else if (any.kind == FDB) {
        IS(0, value[5]);
        if (has_ancestors(record, head)) {
            listing_add(listing, record->key, 4, (uint32_t[]){paper_get(value, 4), value[4]}, value + 6,
                        record->len - 6);
        }
    } else if (any.kind == SPILL) {
        IS(record->len - 2, paper_get(value + record->len - 2, 2));
        listing_add(listing, NULL, 0, NULL, value, record->len - 2);
    } else {
        listing_add(listing, record->key, record->key_len, NULL, value, record->len);
    }
}

void listing_from_paper(struct listing *listing, const struct paper *paper, struct census *census)
{
    uint8_t head[PAPER_HEADER];
    read_log(paper, head, census);
    listing->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct paper_record *record = &records[i].record;
        if (any_is_keyed() ? value_of(*record, head) == record : counts(i, head)) {
            CHECK(any.kind == MAP || record->key_len == (any_is_keyed() ? 4 : 0));
            list_record(listing, record, head);
        }
    }
    listing_finish(listing);
}
