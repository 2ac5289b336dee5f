/* Mounts the store on a flash that refuses to write, so that it stays as the dump has it. The store's
 * scan then says which records count, and what lies between them is a mark, a pad or a loss.
 */
#include "harness/dump/survey.h"

#include "core/src/keyed.h"
#include "harness/scenario/scenario.h"

#include <brownout/fcb.h>
#include <brownout/fdb.h>
#include <brownout/map.h>
#include <brownout/queue.h>
#include <brownout/records.h>
#include <brownout/spill.h>
#include <stdlib.h>

enum { SMALLEST_RECORD = 8, MOST_KEY_SLOTS = 1 << 20 };

struct mounted {
    union {
        struct bo_log log;
        struct bo_map map;
        struct bo_queue queue;
        struct bo_fcb fcb;
        struct bo_records records;
        struct bo_fdb fdb;
        struct bo_spill spill;
    };
    struct bo_key_slot *slots;
    uint32_t slot_count;
    uint8_t ring[4];
    uint8_t buffer[BO_SPILL_BUFFER_SIZE(0)];
};

static bool send_nothing(void *context, const void *frame, uint32_t len)
{
    (void)context, (void)frame, (void)len;
    return false;
}

static int mount(struct mounted *store, const struct bo_config *config, const struct bo_header *header)
{
    switch (header->kind) {
    case BO_KIND_MAP:
        return bo_map_mount(&store->map, config, store->slots, store->slot_count);
    case BO_KIND_QUEUE:
        return bo_queue_mount(&store->queue, config, false);
    case BO_KIND_FCB:
        return bo_fcb_mount(&store->fcb, config,
                            &(struct bo_fcb_config){header->label, header->label_version, 0});
    case BO_KIND_RECORDS:
        return bo_records_mount(&store->records, config, store->slots, store->slot_count);
    case BO_KIND_FDB:
        return bo_fdb_mount(&store->fdb, config, store->slots, store->slot_count);
    default:
        return bo_spill_mount(&store->spill, config,
                              &(struct bo_spill_config){.ring = store->ring,
                                                        .ring_size = sizeof store->ring,
                                                        .buffer = store->buffer,
                                                        .keep = true,
                                                        .send = send_nothing});
    }
}

/* ---- Records ---- */

static void add_record(struct survey *survey, struct survey_record record)
{
    survey->records = xgrow(survey->records, &survey->record_capacity, survey->record_count + 1,
                            sizeof *survey->records);
    survey->records[survey->record_count++] = record;
}

/* Whether there is a valid mark at `mark->at`. If so, gives the place of the record that it accepts. */
static bool read_mark(struct bo_log *log, const struct bo_cursor *cursor, struct bo_record *mark,
                      uint32_t *accepted)
{
    uint16_t verdict[BO_VERDICT_LEN / 2];
    uint32_t check = 0;
    if (!bo_parse(log, cursor, false, mark) || mark->shape != bo_shape(BO_MARK, 0, sizeof verdict)) {
        return false;
    }
    bo_fetch(log, mark->value, verdict, sizeof verdict);
    bo_fetch(log, bo_record_end(log, mark) - log->granule, &check, sizeof check);
    mark->sum = bo_crc(log, 0, verdict, sizeof verdict);
    *accepted = cursor->block.base + 4U * verdict[0];
    return bo_check(cursor->block.seq, mark) == check;
}

static bool is_blank_or_pad(struct bo_log *log, uint32_t at)
{
    uint8_t bytes[BO_CHUNK];
    bo_fetch(log, at, bytes, log->granule);
    return (bytes[0] == 0x00 || bytes[0] == 0xFF) && memcmp(bytes, bytes + 1, log->granule - 1) == 0;
}

/* Notes what the scan has passed over. A cut leaves its traces at the end of a block or before a mark
 * that voids them. Anywhere else they were a record that had been accepted. */
static void survey_gap(struct survey *survey, struct bo_log *log, const struct bo_cursor *cursor,
                       uint32_t from, uint32_t to, bool is_last)
{
    while (from < to) {
        struct bo_record mark = {.at = from};
        uint32_t accepted = 0;
        uint32_t end = from;
        for (; mark.at < to && !read_mark(log, cursor, &mark, &accepted); mark.at += log->granule) {
            end = is_blank_or_pad(log, mark.at) ? end : mark.at + log->granule;
        }
        const bool at_mark = mark.at < to;
        const bool was_accepted = at_mark ? accepted >= from && accepted < mark.at : !is_last;
        end = was_accepted ? mark.at : end;
        if (end > from) {
            add_record(survey, (struct survey_record){.block = cursor->block.index,
                                                      .at = from,
                                                      .bytes = end - from,
                                                      .fate = was_accepted ? FATE_DAMAGED : FATE_TORN,
                                                      .reason = was_accepted ? "unreadable"
                                                                : at_mark    ? "voided"
                                                                             : "unfinished"});
        }
        from = at_mark ? bo_record_end(log, &mark) : to;
    }
}

/* Why the record under the cursor is dead; NULL if it is live. */
static const char *cause_of_death(struct bo_log *log, const struct bo_cursor *cursor)
{
    if (!bo_is_live(log, cursor->block.index, cursor->block.seq)) {
        return "freed";
    }
    if (!bo_above_floor(&log->header, cursor)) {
        return "dropped";
    }
    if (log->key_limit == 0) {
        return NULL;
    }
    if (bo_is_tombstone(&cursor->record)) {
        return "removal";
    }
    if (!bo_is_latest(log, cursor)) {
        return "superseded";
    }
    if (bo_is_absent(log, &cursor->record)) {
        return log->header.kind == BO_KIND_FDB ? "orphaned" : "reset";
    }
    return NULL;
}

/* A batch whose records do not run on to its last one never happened. */
static void find_torn_batches(struct survey *survey, size_t first)
{
    bool is_whole = false;
    for (size_t i = survey->record_count; i-- > first;) {
        struct survey_record *found = &survey->records[i];
        if (bo_kind(&found->record) < BO_MORE) {
            is_whole = found->record.shape != 0;
        } else if (!is_whole || found[1].at != found->at + found->bytes) {
            is_whole = false;
            found->fate = FATE_TORN;
            found->reason = "batch";
        }
    }
}

static void survey_records(struct survey *survey, struct bo_log *log, uint32_t index)
{
    struct survey_block *block = &survey->blocks[index];
    const bool is_committed = block->sequence <= log->head.seq;
    const size_t first = survey->record_count;
    struct bo_cursor cursor;
    bo_cursor_enter(log, &cursor, &(struct bo_block){block->sequence, index, block->base});
    uint32_t done = cursor.pos;
    while (bo_scan(log, &cursor)) {
        const struct bo_record record = cursor.record;
        survey_gap(survey, log, &cursor, done, record.at, false);
        done = bo_record_end(log, &record);
        if (bo_kind(&record) != BO_STATE) {
            const char *reason = is_committed ? cause_of_death(log, &cursor) : "uncommitted";
            const enum fate fate = !is_committed ? FATE_TORN : reason ? FATE_DEAD : FATE_LIVE;
            add_record(survey, (struct survey_record){index, record.at, done - record.at, fate, reason,
                                                      record});
        }
    }
    survey_gap(survey, log, &cursor, done, block->base + block->used, true);
    find_torn_batches(survey, first);
    for (size_t i = first; i < survey->record_count; i++) {
        struct survey_record *found = &survey->records[i];
        if (found->fate == FATE_DAMAGED && block->state != BLOCK_HEAD && block->state != BLOCK_LIVE) {
            /* Nothing is lost with it, and a cut erase leaves the same. */
            found->fate = FATE_DEAD;
        }
        block->counts[found->fate]++;
        survey->counts[found->fate]++;
    }
}

/* ---- Blocks ---- */

/* Whether the region's first bytes have only bits of the claim's pattern, as a torn claim does too. */
static bool is_claim(struct bo_log *log, uint32_t length)
{
    enum { PATTERN = 0x5A };
    uint8_t byte = PATTERN;
    for (uint32_t at = 0; at < length; at++) {
        bo_fetch(log, at, &byte, 1);
        if ((byte ^ log->blank) & ~(PATTERN ^ log->blank)) {
            return false;
        }
    }
    return true;
}

static enum block_state state_of(const struct survey *survey, struct bo_log *log, uint32_t index)
{
    const struct survey_block *block = &survey->blocks[index];
    if (!survey->problem && bo_is_retired(log, index)) {
        return BLOCK_RETIRED;
    }
    if (block->used == 0) {
        return BLOCK_BLANK;
    }
    if (!block->has_header) {
        return index == 0 && is_claim(log, block->used) ? BLOCK_CLAIMED : BLOCK_NO_HEADER;
    }
    if (survey->problem) {
        return BLOCK_UNREAD;
    }
    if (block->sequence > log->head.seq) {
        return BLOCK_UNCOMMITTED;
    }
    if (index == log->head.index) {
        return BLOCK_HEAD;
    }
    return bo_is_live(log, index, block->sequence) ? BLOCK_LIVE : BLOCK_FREE;
}

static void survey_block(struct survey *survey, struct bo_log *log, uint32_t index)
{
    const struct dump *dump = survey->window.dump;
    struct survey_block *block = &survey->blocks[index];
    struct bo_header header;
    struct bo_header stored;
    block->base = bo_block_base(log, index);
    block->used = bo_used_end(log, block->base) - block->base;
    block->has_header = bo_read_header(log, index, &header);
    if (block->has_header) {
        bo_fetch(log, block->base, &stored, sizeof stored);
        block->is_corrected = memcmp(&header, &stored, sizeof header) != 0;
        block->sequence = header.seq;
        block->erases = header.erases;
    }
    block->state = state_of(survey, log, index);
    if (block->has_header &&
        memcmp(&header, &survey->region->header, offsetof(struct bo_header, replaced)) != 0) {
        block->state = BLOCK_FOREIGN;
    }
    const int64_t address = survey->region->start + block->base;
    if (address < 0 || (!dump->is_hex && address + log->size > dump_end(dump))) {
        survey->is_partial = true;
        block->state = block->has_header ? block->state : BLOCK_MISSING;
    }
}

static void number_pages(struct survey *survey, const struct bo_log *log)
{
    uint32_t page = 0;
    uint32_t at = 0;
    for (struct survey_block *block = survey->blocks; block < survey->blocks + survey->block_count;
         block++) {
        for (; at < block->base + log->size; at += bo_page_size(log->config.flash, at), page++) {
            if (at >= block->base && block->pages++ == 0) {
                block->first_page = page;
            }
        }
    }
    survey->has_pages = true;
}

static int by_value(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void survey_oldest_first(struct survey *survey, struct bo_log *log)
{
    uint64_t *order = xcalloc(survey->block_count, sizeof *order);
    size_t count = 0;
    for (uint32_t index = 0; index < survey->block_count; index++) {
        if (survey->blocks[index].sequence != 0) {
            order[count++] = (uint64_t)survey->blocks[index].sequence << 32 | index;
        }
    }
    qsort(order, count, sizeof *order, by_value);
    for (size_t i = 0; i < count; i++) {
        survey_records(survey, log, (uint32_t)order[i]);
    }
    free(order);
}

/* ---- The store ---- */

/* Whether the mount has arrived at the blocks that were found. */
static bool has_layout_of(const struct bo_log *log, const struct region *region)
{
    if (log->header.blocks != region->header.blocks || log->size != region->header.size * 32U ||
        log->granule != region->header.granule) {
        return false;
    }
    size_t matched = 0;
    for (uint32_t index = 0; index < log->header.blocks && matched < region->base_count; index++) {
        matched += bo_block_base(log, index) == region->bases[matched];
    }
    return matched == region->base_count;
}

static const char *mount_problem(const struct bo_log *log, int status)
{
    if (log->mounted) {
        return NULL;
    }
    if (status == BO_NEWER) {
        return "a block was written by a later version";
    }
    return status == BO_IO ? "no block is committed, so the store is empty"
                           : "it does not mount: a block is another store's, or none is committed";
}

static void read_store(struct survey *survey, struct mounted *store, const struct scenario_flash *chip)
{
    const struct bo_header *header = &survey->region->header;
    struct bo_log *log = &store->log;
    uint32_t *states = xcalloc(header->blocks, sizeof *states);
    struct bo_config config = {
        .flash = &survey->window.flash, .page_states = states, .cached_blocks = header->blocks};
    int status = chip ? mount(store, &config, header) : BO_GEOMETRY;
    if (!has_layout_of(log, survey->region)) {
        config.block_size = header->size * 32U;
        status = mount(store, &config, header);
    }
    if (!has_layout_of(log, survey->region)) {
        survey->problem = chip ? "its blocks do not fit the pages that were given"
                               : "its blocks fit no layout that can be inferred; give --chip or --set";
        free(states);
        return;
    }
    survey->problem = mount_problem(log, status);
    if (log->mounted) {
        /* The mount has retired the blocks that refused its writes. */
        struct bo_header head;
        bo_read_header(log, log->head.index, &head);
        memcpy(log->header.retired, head.retired, sizeof head.retired);
    }
    log->status = BO_OK;
    survey->block_count = header->blocks;
    survey->blocks = xcalloc(header->blocks, sizeof *survey->blocks);
    for (uint32_t index = 0; index < header->blocks; index++) {
        survey_block(survey, log, index);
    }
    if (chip) {
        number_pages(survey, log);
    }
    if (log->mounted) {
        survey_oldest_first(survey, log);
    }
    free(states);
}

void survey_region(struct survey *survey, const struct dump *dump, const struct region *region,
                   const struct scenario_flash *chip)
{
    static const char *const names[] = {"unknown", "map", "queue", "fcb", "records", "fdb", "spill"};
    const struct bo_header *header = &region->header;
    const bool is_named = header->version == BO_VERSION && header->kind < COUNT_OF(names);
    *survey = (struct survey){.region = region, .store = names[is_named ? header->kind : 0]};
    if (region->base_count == 0) {
        survey->problem = header->version > BO_VERSION
                              ? "it was written in a later version of the format"
                              : "there is a header here, but no record to show where its region starts";
        return;
    }
    struct bo_page_run runs[MOST_INFERRED_RUNS];
    struct bo_flash *flash = &survey->window.flash;
    window_open(&survey->window, dump, region->start, region->blank);
    flash->write_unit = flash->burst = header->granule;
    flash->runs = chip ? chip->runs : runs;
    flash->run_count = chip ? chip->run_count : region_infer_pages(region, runs);

    struct mounted *store = xcalloc(1, sizeof *store);
    store->slot_count =
        bo_min(header->size * 32U / SMALLEST_RECORD * (uint32_t)region->base_count, MOST_KEY_SLOTS);
    store->slots = xcalloc(store->slot_count, sizeof *store->slots);
    read_store(survey, store, chip);
    free(store->slots);
    free(store);
    flash->runs = NULL;
    flash->run_count = 0;
}

void survey_free(struct survey *survey)
{
    free(survey->blocks);
    free(survey->records);
}
