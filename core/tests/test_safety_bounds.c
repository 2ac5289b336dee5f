/* Records that have the right check and still must not count, and values at the edge of a bound. */
#include "support/sketch.h"
#include "support/tap.h"

#include <brownout/fdb_index.h>

static const uint8_t zeros[256];

static struct paper start(enum kind kind)
{
    any.kind = kind;
    tap_open(&chips[PLAIN]);
    struct paper paper = any_paper();
    sketch_block(&paper, 0, 1, 1, "mm");
    return paper;
}

static uint32_t queue_length(void)
{
    struct bo_cursor cursor = {0};
    uint8_t buf[sizeof zeros];
    uint32_t len;
    uint32_t count = 0;
    while (bo_queue_next(&any.queue, &cursor, buf, sizeof buf, &len) == BO_OK) {
        count++;
    }
    return count;
}

/* The four bytes that have this checksum. */
static uint32_t with_crc(uint32_t crc)
{
    crc = ~crc;
    for (int bit = 0; bit < 32; bit++) {
        crc = crc >> 31 ? (crc ^ 0x82F63B78U) << 1 | 1 : crc << 1;
    }
    return ~crc;
}

static void a_check_that_would_look_blank_or_like_a_pad_becomes_1(void **state)
{
    for (uint32_t i = 0; i < 2; i++) {
        struct paper paper = start(QUEUE);
        OK(any_load(&paper));
        sketch(&paper, "__mm");
        paper_write(&paper, &(struct paper_record){.kind = DATA, .value = zeros, .len = 4});
        const uint32_t salt = paper.last_check ^ paper_crc(0, zeros, 4);
        const uint32_t entry = with_crc(salt ^ (i == 0 ? 0 : UINT32_MAX));
        OK(bo_queue_push(&any.queue, &entry, sizeof entry));
        IS(1, paper_get(rig_image() + paper.at - 4, 4));
        OK(any_mount());
        IS(1, queue_length());
    }
}

static void a_record_that_the_format_does_not_allow_is_damage(void **state)
{
    static const struct paper_record records[] = {
        {.kind = 0, .value = zeros, .len = 8},
        {.kind = 7, .value = zeros, .len = 8},
        {.kind = DATA, .key = zeros, .key_len = 1, .value = zeros, .len = 8},
    };
    for (uint32_t i = 0; i < COUNT(records); i++) {
        struct paper paper = start(QUEUE);
        rig.step = i;
        paper_write(&paper, &records[i]);
        OK(any_load(&paper));
        IS(0, queue_length());
    }
}

static void a_long_header_needs_the_sum_of_its_lengths(void **state)
{
    struct paper paper = start(QUEUE);
    paper_write(&paper, &(struct paper_record){.kind = DATA, .value = zeros, .len = 256});
    paper.image[paper.last_at + 4] ^= 1;
    OK(any_load(&paper));
    IS(0, queue_length());
}

static void a_short_record_ends_at_64_bytes(void **state)
{
    for (uint32_t len = PAPER_SHORT_LIMIT; len <= PAPER_SHORT_LIMIT + 1; len++) {
        struct paper paper = start(QUEUE);
        for (uint32_t i = 0; i < 3; i++) {
            paper_write(&paper, &(struct paper_record){DATA, NULL, 0, zeros, len, i == 2});
        }
        OK(any_load(&paper));
        IS(len == PAPER_SHORT_LIMIT ? 3 : 2, queue_length());
    }
}

static void a_mark_cannot_accept_a_record_that_follows_it(void **state)
{
    struct paper paper = start(QUEUE);
    const uint32_t mark_at = paper.at;
    sketch(&paper, "m0!");
    const uint32_t end = paper.at;
    paper.at = mark_at;
    paper_mark(&paper);
    paper.at = end;
    sketch(&paper, "1");
    OK(any_load(&paper));
    any_expect((struct range){1, 2});
}

static void a_long_state_record_is_not_applied_past_its_field(void **state)
{
    struct paper paper = start(QUEUE);
    uint8_t value[200];
    memset(value, 0xEE, sizeof value);
    memcpy(value, (const uint8_t[]){1, 0, 0, 0, 0, 0}, 6);
    paper_write(&paper, &(struct paper_record){.kind = STATE, .value = value, .len = sizeof value});
    sketch(&paper, "0");
    OK(any_load(&paper));
    any_expect((struct range){0, 1});
}

static void values_too_short_for_their_store_are_not_given_out(void **state)
{
    const uint32_t id = 1;
    struct bo_record_info info;
    struct bo_spill_stats stats;
    struct paper paper = start(RECORDS);
    paper_write(&paper, &(struct paper_record){DATA, &id, sizeof id, zeros, 7, false});
    OK(any_load(&paper));
    IS(BO_NOT_FOUND, bo_records_read(&any.records, id, NULL, 0, &info));

    paper = start(SPILL);
    paper_write(&paper, &(struct paper_record){.kind = DATA, .value = zeros, .len = 1});
    OK(any_load(&paper));
    OK(bo_spill_stats(&any.spill, &stats));
    IS(0, stats.bytes);
}

static void a_record_that_is_its_own_parent_is_gone(void **state)
{
    const uint32_t id = 1;
    static const uint8_t prefix[6] = {1};
    struct bo_fdb_record record;
    struct paper paper = start(FDB);
    paper_write(&paper, &(struct paper_record){DATA, &id, sizeof id, prefix, sizeof prefix, false});
    OK(any_load(&paper));
    rig.failing_read = 10000; /* ends a walk in circles */
    IS(BO_NOT_FOUND, bo_fdb_find(&any.fdb, id, &record));
}

static void keys_of_two_lengths_with_one_checksum_stay_apart(void **state)
{
    const uint32_t twin = with_crc(paper_crc(0, "k", 1));
    struct paper paper = start(MAP);
    uint32_t len;
    OK(any_load(&paper));
    OK(bo_map_set(&any.map, "k", 1, NULL, 0));
    IS(BO_NOT_FOUND, bo_map_get(&any.map, &twin, sizeof twin, NULL, 0, &len));
}

/* Counted as the largest block each, the long pairs come to 64 bytes less than 2^32. */
static void the_size_of_a_batch_does_not_wrap(void **state)
{
    static struct bo_pair pairs[16386 + 1];
    static uint8_t value[UINT16_MAX + 1];
    struct paper paper = start(MAP);
    OK(any_load(&paper));
    for (uint32_t i = 0; i < COUNT(pairs); i++) {
        pairs[i] = (struct bo_pair){"k", 1, value, i + 1 < COUNT(pairs) ? sizeof value : 100};
    }
    IS(BO_TOO_BIG, bo_map_batch(&any.map, pairs, COUNT(pairs)));
    IS(0, tap.count);
}

static void block_caches_are_not_written_past_their_length(void **state)
{
    struct range range = {0, 0};
    start(QUEUE);
    rig_use_cache(PAGE_POINTERS);
    rig.config.cached_blocks = 2;
    OK(any_mount());
    any_churn(&range, 60, 20);
    for (uint32_t index = 2; index < 4; index++) {
        IS(0xA5A5A5A5, rig.page_states[index]);
        IS(0xA5A5A5A5, rig.page_pointers[index]);
    }
}

/* Replacing the first record puts its ID behind the others in the log. */
static void an_index_stays_in_its_array_and_is_read_again_after_an_error(void **state)
{
    uint32_t ids[3] = {0, 0, 99};
    uint32_t count;
    struct bo_fdb_index index;
    struct range range = {0, 0};
    start(FDB);
    OK(any_mount());
    any_churn(&range, 4, 4);
    OK(bo_fdb_replace(&any.fdb, 1, &(struct bo_fdb_data){zeros, 8, NULL, 0}));
    bo_fdb_index_init(&index, &any.fdb, ITEM_TYPE, 8, ids, 2);
    rig.failing_read = 1;
    IS(BO_IO, bo_fdb_index_count(&index, &count));
    OK(bo_fdb_index_count(&index, &count));
    CHECK(count == 2 && ids[0] == 1 && ids[1] == 2 && ids[2] == 99);
}

static void a_record_whose_check_is_blank_is_not_read_through(void **state)
{
    struct paper paper = start(QUEUE);
    paper_write(&paper, &(struct paper_record){.kind = DATA, .value = zeros, .len = 250});
    memset(paper.image + paper.at - paper.granule, paper.blank, paper.granule);
    tap.weak = (struct weak){.at = paper.last_at + 20, .mostly_sound = true};
    OK(any_load(&paper));
    IS(0, queue_length());
    CHECK(tap.weak.reads < 8);
}

static uint32_t crc_calls;

static uint32_t counting_crc(uint32_t crc, const void *data, uint32_t len)
{
    crc_calls++;
    return paper_crc(crc, data, len);
}

/* Each try is a chance for other data to pass as a header. */
static void no_correction_is_tried_on_what_is_not_a_header(void **state)
{
    struct paper paper = start(QUEUE);
    rig.config.crc = counting_crc;
    OK(any_load(&paper));
    CHECK(crc_calls < 8 * PAPER_HEADER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_check_that_would_look_blank_or_like_a_pad_becomes_1),
        TEST(a_record_that_the_format_does_not_allow_is_damage),
        TEST(a_long_header_needs_the_sum_of_its_lengths),
        TEST(a_short_record_ends_at_64_bytes),
        TEST(a_mark_cannot_accept_a_record_that_follows_it),
        TEST(a_long_state_record_is_not_applied_past_its_field),
        TEST(values_too_short_for_their_store_are_not_given_out),
        TEST(a_record_that_is_its_own_parent_is_gone),
        TEST(keys_of_two_lengths_with_one_checksum_stay_apart),
        TEST(the_size_of_a_batch_does_not_wrap),
        TEST(block_caches_are_not_written_past_their_length),
        TEST(an_index_stays_in_its_array_and_is_read_again_after_an_error),
        TEST(a_record_whose_check_is_blank_is_not_read_through),
        TEST(no_correction_is_tried_on_what_is_not_a_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
