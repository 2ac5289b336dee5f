/* The map's calls, and the map against a model. */
#include "support/any.h"

static struct bo_map *const map = &any.map;

static void start(uint32_t pages, uint32_t size, enum cache cache)
{
    any.kind = MAP;
    rig_open_pages(pages, size);
    rig_use_cache(cache);
    OK(any_mount());
}

static int set(const char *key, const char *value)
{
    return bo_map_set(map, key, strlen(key), value, strlen(value));
}

/* NULL stands for no value. */
static bool holds(const char *key, const char *value)
{
    char buf[64];
    uint32_t len;
    const int status = bo_map_get(map, key, strlen(key), buf, sizeof buf, &len);
    return value == NULL ? status == BO_NOT_FOUND
                         : status == BO_OK && len == strlen(value) && memcmp(buf, value, len) == 0;
}

static void empty_keys_and_values_are_kept(void **state)
{
    start(4, 512, NO_CACHE);
    OK(bo_map_set(map, NULL, 0, "nameless", 8));
    OK(bo_map_set(map, "flag", 4, NULL, 0));
    OK(any_mount());
    CHECK(holds("", "nameless") && holds("flag", "") && holds("fla", NULL));
    OK(bo_map_remove(map, NULL, 0));
    IS(BO_NOT_FOUND, bo_map_remove(map, NULL, 0));
}

static void bad_arguments_write_nothing(void **state)
{
    static const uint8_t big[512];
    start(4, 512, NO_CACHE);
    const uint64_t writes = rig_writes();
    IS(BO_INVALID, bo_map_set(map, NULL, 1, "v", 1));
    IS(BO_INVALID, bo_map_set(map, "k", 1, NULL, 1));
    IS(BO_TOO_BIG, bo_map_set(map, big, BO_MAP_MAX_KEY + 1, "v", 1));
    IS(BO_TOO_BIG, bo_map_set(map, "k", 1, big, sizeof big));
    IS(BO_TOO_BIG, bo_map_set(map, "k", 1, big, UINT32_MAX));
    IS(BO_NOT_FOUND, bo_map_remove(map, big, BO_MAP_MAX_KEY + 1));
    OK(bo_map_batch(map, NULL, 0));
    IS(writes, rig_writes());
}

/* A block of 512 bytes loses 48 to its header and 24 to its marks; the record takes 6 + 1 + 4. */
static void full_and_too_big_differ(void **state)
{
    static const uint8_t big[430];
    start(2, 512, NO_CACHE);
    IS(BO_TOO_BIG, bo_map_set(map, "a", 1, big, 430));
    OK(bo_map_set(map, "a", 1, big, 429));
    IS(BO_FULL, set("b", ""));
    OK(bo_map_set(map, "a", 1, big, 429));
    OK(bo_map_remove(map, "a", 1));
    OK(bo_map_set(map, "b", 1, big, 429));
}

static void the_longest_key_and_value_fit(void **state)
{
    static uint8_t value[65536];
    uint8_t key[BO_MAP_MAX_KEY];
    uint32_t len;
    start(2, 128 * 1024, NO_CACHE);
    fill(key, sizeof key, 1);
    IS(BO_TOO_BIG, bo_map_set(map, key, sizeof key, value, 65536));
    for (uint32_t tag = 0; tag < 3; tag++) {
        fill(value, 65535, tag);
        OK(bo_map_set(map, key, sizeof key, value, 65535));
    }
    OK(any_mount());
    memset(value, 0, sizeof value);
    OK(bo_map_get(map, key, sizeof key, value, sizeof value, &len));
    CHECK(len == 65535 && is_filled(value, len, 2));
}

static void a_small_buffer_learns_the_length(void **state)
{
    struct bo_cursor cursor = {0};
    char buf[4] = "....";
    uint32_t len;
    start(4, 512, NO_CACHE);
    OK(set("colour", "green"));
    IS(BO_TOO_BIG, bo_map_get(map, "colour", 6, buf, sizeof buf, &len));
    IS(5, len);
    IS(BO_TOO_BIG, bo_map_next(map, &cursor, buf, sizeof buf, &len));
    IS(6, len);
    assert_memory_equal(buf, "....", 4);
    OK(bo_map_next(map, &cursor, (char[6]){0}, 6, &len));
}

static void a_decayed_value_is_corrupt_once(void **state)
{
    char buf[16];
    uint32_t len;
    start(4, 512, ALL_KEYS);
    OK(set("a", "brittle"));
    OK(set("b", "sound"));
    CHECK(holds("a", "brittle"));
    rig_decay("brittle", 7);
    IS(BO_CORRUPT, bo_map_get(map, "a", 1, buf, sizeof buf, &len));
    CHECK(holds("a", NULL) && holds("b", "sound"));
}

static void a_cached_get_reads_only_its_value(void **state)
{
    start(4, 512, ALL_KEYS);
    OK(set("a", "value"));
    CHECK(holds("none", NULL));
    const uint64_t bytes = rig.counters->read_bytes;
    CHECK(holds("a", "value") && holds("none", NULL));
    IS(5, rig.counters->read_bytes - bytes);
}

/* XOR with the CRC's own polynomial leaves the CRC as it is. */
static void keys_with_one_checksum_stay_apart(void **state)
{
    const char *first = "ABCDE";
    const char second[] = {'A' ^ (char)0xF1, 'B' ^ 0x76, 'C' ^ (char)0xEC, 'D' ^ 0x05, 'E' ^ 0x01, 0};
    IS(paper_crc(0, first, 5), paper_crc(0, second, 5));
    for (enum cache cache = 0; cache < CACHES; cache++) {
        start(2, 512, cache);
        for (rig.step = 0; rig.step < 100; rig.step++) {
            OK(rig.step % 4 == 3 ? set(second, "two") : set(first, "one"));
            CHECK(holds(first, "one") && holds(second, rig.step < 3 ? NULL : "two"));
        }
        OK(bo_map_remove(map, first, 5));
        OK(any_mount());
        CHECK(holds(first, NULL) && holds(second, "two"));
    }
}

static void a_hot_counter_takes_only_its_value_and_check(void **state)
{
    start(4, 512, NO_CACHE);
    OK(set("counter", "0001"));
    OK(set("counter", "0002"));
    const uint64_t bytes = rig.counters->programmed_bytes;
    OK(set("counter", "0003"));
    IS(8, rig.counters->programmed_bytes - bytes);
    OK(any_mount());
    CHECK(holds("counter", "0003"));
}

static void a_batch_is_whole_or_absent_after_any_cut(void **state)
{
    static const struct bo_pair pairs[] = {
        {"a", 1, "new", 3}, {"b", 1, NULL, 0}, {"c", 1, "first", 5}, {"c", 1, "last", 4}};
    uint32_t outcomes[2] = {0, 0};
    for (uint32_t run = 0; run < 4 * 10 * 12; run++) {
        start(2, 256, NO_CACHE);
        OK(set("b", "doomed"));
        for (uint32_t i = 0; i <= run % 4 * 7; i++) {
            OK(set("a", "old"));
        }
        rig.step = run;
        bo_sim_cut(rig.sim, (struct bo_sim_fault){run / 4 % 10, run / 40, BO_TEAR_BITS, run});
        const int status = bo_map_batch(map, pairs, COUNT(pairs));
        OK(any_mount());
        const bool done = holds("a", "new");
        CHECK(done || status == BO_IO);
        outcomes[done]++;
        for (uint32_t i = 0; i < 30; i++) {
            CHECK(done ? holds("a", "new") && holds("b", NULL) && holds("c", "last")
                       : holds("a", "old") && holds("b", "doomed") && holds("c", NULL));
            OK(set("d", "later"));
        }
    }
    CHECK(outcomes[false] > 0 && outcomes[true] > 0);
}

static void a_batch_must_fit_in_one_block(void **state)
{
    static const uint8_t big[250];
    const struct bo_pair pairs[] = {{"a", 1, big, sizeof big}, {"b", 1, big, sizeof big}};
    start(4, 512, NO_CACHE);
    IS(BO_TOO_BIG, bo_map_batch(map, pairs, 2));
    CHECK(holds("a", NULL));
}

/* The clear may have to open a block while the oldest ones hold nothing that counts. */
static void a_clear_holds_wherever_it_falls(void **state)
{
    for (uint32_t sets = 1; sets < 200; sets++) {
        start(4, 256, NO_CACHE);
        for (rig.step = 0; rig.step < sets; rig.step++) {
            OK(set("key", "1234"));
        }
        OK(bo_map_clear(map));
        CHECK(holds("key", NULL));
        OK(any_mount());
        CHECK(holds("key", NULL));
    }
}

static void a_walk_sees_a_new_value_again_and_goes_stale_with_a_new_block(void **state)
{
    struct bo_cursor cursor = {0};
    char key;
    uint32_t len;
    start(4, 512, NO_CACHE);
    OK(set("a", "1"));
    OK(bo_map_next(map, &cursor, &key, 1, &len));
    IS(BO_NOT_FOUND, bo_map_next(map, &cursor, &key, 1, &len));
    OK(set("a", "2"));
    OK(bo_map_next(map, &cursor, &key, 1, &len));
    IS('a', key);
    while (rig_health(&map->log).opened == 1) {
        OK(set("b", "filler"));
    }
    IS(BO_STALE, bo_map_next(map, &cursor, &key, 1, &len));
}

static void cold_keys_do_not_spare_their_pages(void **state)
{
    struct range range = {0, 0};
    start(6, 512, ALL_KEYS);
    any_churn(&range, 25, 25);
    for (uint32_t i = 0; i < 3000; i++) {
        OK(set("hot", "12345678"));
    }
    const struct bo_health health = rig_health(&map->log);
    CHECK(health.least_erases > 10 && health.most_erases - health.least_erases <= 1);
}

enum { KEYS = 20, MOST_LEN = 300, BATCH = 4 };

static struct entry {
    uint8_t key[BO_MAP_MAX_KEY];
    uint32_t key_len;
    bool present;
    uint32_t len;
    uint32_t tag;
} model[KEYS];

/* Binary keys, of which many are the start of another, on both sides of each length that matters. */
static void make_keys(void)
{
    static const uint32_t lengths[KEYS / 2] = {1, 2, 3, 4, 5, 8, 30, 31, 70, BO_MAP_MAX_KEY};
    for (uint32_t i = 0; i < KEYS; i++) {
        model[i] = (struct entry){.key_len = i == 0 ? 0 : lengths[i / 2]};
        fill(model[i].key, model[i].key_len, i % 2 == 0 ? 15 : i % 4 == 1 ? 14 : 1);
    }
}

static void check_key(const struct entry *entry)
{
    uint8_t buf[MOST_LEN];
    uint32_t len;
    IS(entry->present ? BO_OK : BO_NOT_FOUND,
       bo_map_get(map, entry->key, entry->key_len, buf, sizeof buf, &len));
    CHECK(!entry->present || (len == entry->len && is_filled(buf, len, entry->tag)));
}

static void check_walk(void)
{
    struct bo_cursor cursor = {0};
    uint32_t seen[KEYS] = {0};
    uint8_t key[BO_MAP_MAX_KEY];
    uint32_t len;
    int status;
    while ((status = bo_map_next(map, &cursor, key, sizeof key, &len)) == BO_OK) {
        uint32_t i = 0;
        while (i < KEYS && (model[i].key_len != len || memcmp(model[i].key, key, len) != 0)) {
            i++;
        }
        CHECK(i < KEYS);
        seen[i]++;
    }
    IS(BO_NOT_FOUND, status);
    for (uint32_t i = 0; i < KEYS; i++) {
        IS(model[i].present, seen[i]);
        check_key(&model[i]);
    }
}

static void change(struct entry *first, uint32_t count)
{
    uint8_t values[BATCH][MOST_LEN];
    struct bo_pair pairs[BATCH];
    struct entry *entries[BATCH];
    const uint32_t tag = below(1000);
    for (uint32_t i = 0; i < count; i++) {
        struct entry *entry = entries[i] = i == 0 ? first : &model[below(KEYS)];
        const bool removes = count > 1 && below(4) == 0;
        const uint32_t len = removes ? 0 : below(2) ? entry->len : below(below(8) ? 70 : MOST_LEN);
        fill(values[i], len, tag + i);
        pairs[i] = (struct bo_pair){entry->key, entry->key_len, removes ? NULL : values[i], len};
    }
    const uint64_t writes = rig_writes();
    const int status = count == 1 ? bo_map_set(map, first->key, first->key_len, values[0], pairs[0].len)
                                  : bo_map_batch(map, pairs, count);
    if (status != BO_OK) {
        CHECK(status == BO_FULL || status == BO_TOO_BIG);
        CHECK(count > 1 || !first->present || pairs[0].len > first->len);
        IS(writes, rig_writes());
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        entries[i]->present = pairs[i].value != NULL;
        entries[i]->len = pairs[i].len;
        entries[i]->tag = tag + i;
    }
}

static void the_map_follows_its_model(void **state)
{
    any.kind = MAP;
    for (uint32_t run = 0; run < CHIPS * CACHES; run++) {
        struct entry *entry = model;
        rig_open(&chips[run % CHIPS]);
        rig_use_cache(run / CHIPS);
        rig_seed(run);
        make_keys();
        OK(any_mount());
        for (rig.step = 0; rig.step < 500; rig.step++) {
            const uint32_t pick = below(100);
            entry = below(2) ? entry : &model[below(KEYS)];
            if (pick < 75) {
                change(entry, pick < 65 ? 1 : 2 + below(BATCH - 1));
            } else if (pick < 90) {
                IS(entry->present ? BO_OK : BO_NOT_FOUND,
                   bo_map_remove(map, entry->key, entry->key_len));
                entry->present = false;
            } else if (pick < 94) {
                OK(any_mount());
            } else if (pick < 95) {
                OK(bo_map_clear(map));
                make_keys();
            } else if (pick < 97) {
                OK(bo_maintain(&map->log));
            } else {
                check_walk();
            }
            check_key(&model[below(KEYS)]);
        }
        check_walk();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(empty_keys_and_values_are_kept),
        TEST(bad_arguments_write_nothing),
        TEST(full_and_too_big_differ),
        TEST(the_longest_key_and_value_fit),
        TEST(a_small_buffer_learns_the_length),
        TEST(a_decayed_value_is_corrupt_once),
        TEST(a_cached_get_reads_only_its_value),
        TEST(keys_with_one_checksum_stay_apart),
        TEST(a_hot_counter_takes_only_its_value_and_check),
        TEST(a_batch_is_whole_or_absent_after_any_cut),
        TEST(a_batch_must_fit_in_one_block),
        TEST(a_clear_holds_wherever_it_falls),
        TEST(a_walk_sees_a_new_value_again_and_goes_stale_with_a_new_block),
        TEST(cold_keys_do_not_spare_their_pages),
        TEST(the_map_follows_its_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
