/* The database's calls and its index, and both against a model. */
#include "support/any.h"

#include <brownout/fdb_index.h>

static struct bo_fdb *const db = &any.fdb;
static uint8_t buf[BO_FDB_MAX_LEN + 1];

static void start(const struct chip *chip)
{
    any.kind = FDB;
    rig_open(chip);
    OK(any_mount());
}

static struct bo_fdb_record insert(uint8_t type, uint32_t parent, const char *text)
{
    struct bo_fdb_record record;
    OK(bo_fdb_insert(db, type, parent, &(struct bo_fdb_data){text, strlen(text), NULL, 0}, &record));
    return record;
}

static struct bo_fdb_status status_now(void)
{
    struct bo_fdb_status status;
    OK(bo_fdb_status(db, &status));
    return status;
}

static void the_region_is_split_nearest_its_middle(void **state)
{
    static const struct {
        struct chip chip;
        uint32_t half;
    } cases[] = {
        {{"two", {{2, 4096}}, {0}}, 4096},
        {{"six", {{6, 4096}}, {0}}, 3 * 4096},
        {{"seven", {{7, 1024}}, {0}}, 3 * 1024},
        {{"tiny", {{22, 128}}, {0}}, 11 * 128},
        {{"small first", {{5, 1024}, {1, 8192}}, {0}}, 5 * 1024},
        {{"large first", {{1, 8192}, {3, 1024}}, {0}}, 3 * 1024},
    };
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        struct range range = {0, 0};
        start(&cases[i].chip);
        IS(2, rig_health(&db->log).blocks);
        IS(cases[i].half, rig_health(&db->log).block_size);
        any_churn(&range, 5, 5);
        OK(bo_fdb_compact(db));
        OK(any_mount());
        any_expect(range);
    }
}

static void refusals_write_nothing_and_use_no_id(void **state)
{
    struct bo_fdb_record record;
    start(&chips[WIDE]);
    const uint64_t writes = rig_writes();
    IS(BO_TOO_BIG, bo_fdb_insert(db, 1, 0, &(struct bo_fdb_data){buf, 1000, buf, 25}, NULL));
    IS(BO_TOO_BIG, bo_fdb_insert(db, 1, 0, &(struct bo_fdb_data){buf, 2, buf, UINT32_MAX}, NULL));
    IS(BO_INVALID, bo_fdb_insert(db, 1, 0, &(struct bo_fdb_data){NULL, 1, NULL, 0}, NULL));
    IS(BO_INVALID, bo_fdb_insert(db, 1, 0, &(struct bo_fdb_data){NULL, 0, NULL, 1}, NULL));
    IS(BO_NOT_FOUND, bo_fdb_insert(db, 1, 1, &(struct bo_fdb_data){0}, NULL));
    IS(BO_NOT_FOUND, bo_fdb_replace(db, 1, &(struct bo_fdb_data){0}));
    IS(BO_NOT_FOUND, bo_fdb_delete(db, 0));
    IS(BO_NOT_FOUND, bo_fdb_find(db, 1, &record));
    IS(BO_NOT_FOUND, bo_fdb_first(db, 1, &record));
    IS(writes, rig_writes());
    OK(bo_fdb_insert(db, 1, 0, &(struct bo_fdb_data){buf, 1000, buf, 24}, &record));
    CHECK(record.id == 1 && record.len == BO_FDB_MAX_LEN);
}

static void a_part_is_read_only_if_the_whole_is_sound(void **state)
{
    const void *data;
    start(&chips[PLAIN]);
    struct bo_fdb_record record = insert(1, 0, "head and tail");
    OK(bo_fdb_read(db, &record, 5, buf, 3));
    assert_memory_equal(buf, "and", 3);
    IS(BO_INVALID, bo_fdb_read(db, &record, 11, buf, 3));
    IS(BO_INVALID, bo_fdb_read(db, &record, UINT32_MAX - 1, buf, 1));
    rig_decay("tail", 4);
    IS(BO_CORRUPT, bo_fdb_read(db, &record, 0, buf, 4));
    IS(BO_CORRUPT, bo_fdb_pointer(db, &record, &data));
}

static void the_status_accounts_for_every_byte(void **state)
{
    start(&chips[PLAIN]);
    struct bo_fdb_status status = status_now();
    CHECK(status.records == 0 && status.last_id == 0 && status.page_counter == 1);
    CHECK(status.free == 1024 - 48 - 24 && status.reclaimable == 0);
    insert(1, 0, "12345678");
    insert(1, 0, "1234");
    OK(bo_fdb_delete(db, 2));
    status = status_now();
    CHECK(status.records == 1 && status.last_id == 2);
    CHECK(status.free == 952 - 24 - 20 - 12 && status.reclaimable == 20 + 12);
    OK(bo_fdb_compact(db));
    status = status_now();
    CHECK(status.free == 952 - 24 && status.reclaimable == 0 && status.page_counter == 2);
}

static void the_id_of_a_dropped_record_is_not_given_again(void **state)
{
    start(&chips[PLAIN]);
    for (uint32_t id = 1; id < 5; id++) {
        IS(id, insert(1, 0, "brief").id);
        OK(bo_fdb_delete(db, id));
        OK(any_mount());
        OK(bo_fdb_compact(db));
        OK(any_mount());
    }
}

static void a_cut_cascade_is_whole_or_absent(void **state)
{
    uint32_t outcomes[2] = {0, 0};
    for (uint32_t run = 0; run < 2 * 6 * 12; run++) {
        struct range filler = {0, 0};
        start(&chips[PLAIN]);
        const uint32_t child = insert(2, insert(1, 0, "bond").id, "key").id;
        insert(3, child, "grandchild");
        insert(2, 1, "name");
        if (run % 2 == 1) {
            any_fill(&filler);
        }
        rig.step = run;
        bo_sim_cut(rig.sim,
                   (struct bo_sim_fault){run / 2 % 6 * (run % 2 * 5), run / 12, BO_TEAR_BITS, run});
        const int status = bo_fdb_delete(db, 1);
        OK(any_mount());
        const uint32_t left = status_now().records - filler.next;
        CHECK(left == 0 || (left == 4 && status == BO_IO));
        outcomes[left == 0]++;
        OK(bo_fdb_compact(db));
        IS(left + filler.next, status_now().records);
    }
    CHECK(outcomes[false] > 0 && outcomes[true] > 0);
}

static void a_walk_may_delete_as_it_goes(void **state)
{
    struct bo_fdb_record record;
    struct range range = {0, 0};
    uint32_t id = 0;
    start(&chips[PLAIN]);
    any_fill(&range);
    for (int status = bo_fdb_first(db, ITEM_TYPE, &record); status == BO_OK;
         status = bo_fdb_next(db, &record)) {
        IS(++id, record.id);
        OK(bo_fdb_delete(db, record.id));
    }
    IS(range.next, id);
    IS(0, status_now().records);
}

static bool starts_with(void *context, const void *entry)
{
    CHECK(!rig.locked);
    return *(const char *)entry == *(const char *)context;
}

static void an_index_is_a_table_of_one_type(void **state)
{
    struct bo_fdb_index index;
    struct bo_fdb_record record;
    uint32_t ids[3];
    uint32_t position = 0;
    uint32_t id;
    char entry[2];
    start(&chips[PLAIN]);
    bo_fdb_index_init(&index, db, 5, sizeof entry, ids, COUNT(ids));
    OK(bo_fdb_index_append(&index, 0, "a1", NULL, 0, NULL));
    insert(6, 0, "other");
    OK(bo_fdb_index_append(&index, 2, "b2", NULL, 0, NULL));
    OK(bo_fdb_index_append(&index, 0, "a3", "tail", 4, &record));
    IS(BO_FULL, bo_fdb_index_append(&index, 0, "c4", NULL, 0, NULL));

    OK(bo_fdb_index_match(&index, &position, starts_with, "a", entry, &record));
    CHECK(position++ == 0 && record.id == 1);
    OK(bo_fdb_index_match(&index, &position, starts_with, "a", entry, &record));
    CHECK(position++ == 2 && record.id == 4 && record.len == 6 && entry[1] == '3');
    OK(bo_fdb_read(db, &record, sizeof entry, buf, 4));
    assert_memory_equal(buf, "tail", 4);
    IS(BO_NOT_FOUND, bo_fdb_index_match(&index, &position, starts_with, "a", entry, &record));

    IS(BO_NOT_FOUND, bo_fdb_index_position(&index, 2, &position));
    OK(bo_fdb_delete(db, 2));
    OK(bo_fdb_index_position(&index, 4, &position));
    IS(1, position);
    IS(BO_NOT_FOUND, bo_fdb_index_delete(&index, 2, &id));
    OK(bo_fdb_index_delete(&index, 1, &id));
    IS(4, id);
    IS(BO_NOT_FOUND, bo_fdb_index_at(&index, 1, entry, &record));
}

enum { STEPS = 250, TYPES = 3, ENTRY = 4, INDEXED = 4, MOST_LEN = 300 };

/* By ID. */
static struct row {
    bool present;
    uint8_t type;
    uint32_t parent;
    uint32_t len;
    uint32_t tag;
    struct bo_fdb_record handle; /* as the insert gave it */
} model[STEPS + 2];

static uint32_t last_id;

/* Mostly one that is there. */
static uint32_t some_id(void)
{
    uint32_t id = 1 + below(last_id + 1);
    for (uint32_t tries = 0; tries < 20 && !model[id].present; tries++) {
        id = 1 + below(last_id + 1);
    }
    return id;
}

static void write_row(uint32_t id, struct row row)
{
    const bool is_new = id > last_id;
    row.len = ENTRY + below(below(6) ? 30 : MOST_LEN);
    row.tag = below(1000);
    fill(buf, row.len, row.tag);
    const uint32_t split = below(row.len + 1);
    const struct bo_fdb_data data = {buf, split, buf + split, row.len - split};
    const int status = is_new ? bo_fdb_insert(db, row.type, row.parent, &data, &row.handle)
                              : bo_fdb_replace(db, id, &data);
    if (is_new && row.parent != 0 && !model[row.parent].present) {
        IS(BO_NOT_FOUND, status);
    } else if (status == BO_FULL) {
        const struct bo_fdb_status now = status_now();
        CHECK(now.free + now.reclaimable < row.len + 16 + 2 * 32);
        CHECK(is_new || row.len > model[id].len);
    } else {
        OK(status);
        model[id] = row;
        last_id += is_new;
    }
}

static void delete_row(uint32_t id)
{
    IS(model[id].present ? BO_OK : BO_NOT_FOUND, bo_fdb_delete(db, id));
    model[id].present = false;
    for (uint32_t child = id; child <= last_id; child++) {
        model[child].present &= model[child].parent == 0 || model[model[child].parent].present;
    }
}

static void check_handle(uint32_t id)
{
    const struct row *row = &model[id];
    struct bo_fdb_record handle = row->handle;
    const void *data;
    IS(row->present ? BO_OK : BO_NOT_FOUND, bo_fdb_read(db, &handle, 0, buf, row->len));
    if (row->present) {
        CHECK(handle.id == id && handle.type == row->type && handle.parent == row->parent);
        CHECK(handle.len == row->len && is_filled(buf, row->len, row->tag));
        IS(rig.flash.mapped != NULL ? BO_OK : BO_INVALID, bo_fdb_pointer(db, &handle, &data));
        CHECK(rig.flash.mapped == NULL || (((const uint8_t *)data - rig.flash.mapped) % 4 == 0 &&
                                           is_filled(data, row->len, row->tag)));
    }
}

static void check_index(struct bo_fdb_index *index)
{
    struct bo_fdb_record record;
    uint32_t position = 0;
    uint32_t found;
    for (uint32_t id = 1; id <= last_id && position < INDEXED; id++) {
        if (model[id].present && model[id].type == index->type) {
            OK(bo_fdb_index_at(index, position, buf, &record));
            CHECK(record.id == id && is_filled(buf, ENTRY, model[id].tag));
            OK(bo_fdb_index_position(index, id, &found));
            IS(position++, found);
        }
    }
    OK(bo_fdb_index_count(index, &found));
    IS(position, found);
}

static void check_type(uint8_t type)
{
    struct bo_fdb_record record;
    uint32_t records = 0;
    int status = bo_fdb_first(db, type, &record);
    for (uint32_t id = 1; id <= last_id; id++) {
        records += model[id].present;
        if (model[id].present && model[id].type == type) {
            OK(status);
            IS(id, record.id);
            status = bo_fdb_next(db, &record);
        }
    }
    IS(BO_NOT_FOUND, status);
    const struct bo_fdb_status now = status_now();
    CHECK(now.records == records && now.last_id == last_id && now.reclaimable < bo_sim_size(rig.sim));
}

static void handles_and_an_index_follow_the_model(void **state)
{
    static const uint8_t types[TYPES] = {0, 1, 255};
    static const enum cache caches[] = {NO_CACHE, FEW_KEYS, ALL_KEYS};
    for (uint32_t run = 0; run < CHIPS * COUNT(caches); run++) {
        struct bo_fdb_index index;
        uint32_t ids[INDEXED];
        start(&chips[run % CHIPS]);
        rig_use_cache(caches[run / CHIPS]);
        rig_seed(run);
        OK(any_mount());
        bo_fdb_index_init(&index, db, types[run % TYPES], ENTRY, ids, INDEXED);
        memset(model, 0, sizeof model);
        last_id = 0;
        for (rig.step = 0; rig.step < STEPS; rig.step++) {
            const uint32_t pick = below(100);
            const uint32_t id = some_id();
            if (pick < 42) {
                write_row(last_id + 1, (struct row){.present = true,
                                                    .type = types[below(TYPES)],
                                                    .parent = below(2) * id});
            } else if (pick < 62 && model[id].present) {
                write_row(id, model[id]);
            } else if (pick < 85) {
                delete_row(id);
            } else if (pick < 88) {
                OK(bo_fdb_compact(db));
            } else if (pick < 93) {
                OK(any_mount());
            } else if (pick < 98) {
                check_index(&index);
            } else {
                check_type(types[below(TYPES)]);
            }
            check_handle(id);
            check_handle(some_id());
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_region_is_split_nearest_its_middle),
        TEST(refusals_write_nothing_and_use_no_id),
        TEST(a_part_is_read_only_if_the_whole_is_sound),
        TEST(the_status_accounts_for_every_byte),
        TEST(the_id_of_a_dropped_record_is_not_given_again),
        TEST(a_cut_cascade_is_whole_or_absent),
        TEST(a_walk_may_delete_as_it_goes),
        TEST(an_index_is_a_table_of_one_type),
        TEST(handles_and_an_index_follow_the_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
