/* The spill's order, counts and wipe, when the flash or the link fails at the worst moment. */
#include "support/any.h"
#include "support/tap.h"

static struct {
    uint32_t next;     /* the first frame that has not arrived; an earlier one may come again */
    uint32_t refusals; /* sends that will fail */
} radio;

static bool send_frame(void *context, const void *frame, uint32_t len)
{
    if (radio.refusals > 0) {
        radio.refusals--;
        return false;
    }
    const uint32_t number = paper_get(frame, 4);
    CHECK(number <= radio.next);
    radio.next += number == radio.next;
    return true;
}

static int mount(bool keep)
{
    const struct bo_spill_config options = {.ring = any.ring,
                                            .ring_size = sizeof any.ring,
                                            .buffer = any.buffer,
                                            .max_frame = MOST_ITEM_LEN,
                                            .keep = keep,
                                            .send = send_frame};
    return bo_spill_mount(&any.spill, &rig.config, &options);
}

/* Leaves frames 0 up to `count` on flash, and nothing for the next boot to write. */
static void start(const struct chip *chip, uint32_t count)
{
    any.kind = SPILL;
    memset(&radio, 0, sizeof radio);
    tap_open(chip);
    OK(mount(true));
    for (uint32_t number = 0; number < count; number++) {
        OK(any_add(number));
    }
    OK(mount(true));
}

static void put(uint32_t number)
{
    uint8_t bytes[MOST_ITEM_LEN];
    OK(bo_spill_put(&any.spill, bytes, item_bytes(number, bytes)));
}

static struct bo_spill_stats stats(void)
{
    struct bo_spill_stats found;
    OK(bo_spill_stats(&any.spill, &found));
    return found;
}

static void a_frame_does_not_overtake_one_that_the_link_refused(void **state)
{
    start(&chips[PLAIN], 0);
    put(0);
    put(1);
    radio.refusals = 1;
    OK(bo_spill_service(&any.spill, 9));
    OK(bo_spill_service(&any.spill, 9));
    IS(2, radio.next);
}

static void a_failed_read_drops_no_frame_and_lets_none_overtake(void **state)
{
    for (uint32_t read = 1; rig.failing_read == 0; read++) {
        start(&chips[PLAIN], 3);
        rig.step = rig.failing_read = read;
        put(3);
        if (bo_spill_service(&any.spill, 9) != BO_OK) {
            OK(bo_spill_service(&any.spill, 9));
        }
        IS(4, radio.next);
        IS(0, any.spill.stats.dropped_by_flash);
    }
}

static void a_count_that_a_failed_read_cut_short_is_made_again(void **state)
{
    struct bo_spill_stats partial;
    start(&chips[PLAIN], 3);
    rig.failing_read = 1;
    IS(BO_IO, bo_spill_stats(&any.spill, &partial));
    IS(3, stats().frames);
}

static void a_frame_that_landed_in_spite_of_an_error_is_counted(void **state)
{
    start(&chips[PLAIN], 0);
    OK(any_add(0));
    tap.script = "r";
    IS(BO_IO, any_add(1));
    any_expect((struct range){0, 2});
    IS(2, stats().frames);
}

static void expect_wipe_made_good(void)
{
    any_expect((struct range){0, 0});
    OK(bo_spill_service(&any.spill, 9));
    IS(0, radio.next);
    OK(mount(true));
    any_expect((struct range){0, 0});
}

static void a_wipe_that_cannot_be_written_is_made_good(void **state)
{
    start(&chips[PLAIN], 3);
    rig.bad_to = UINT32_MAX;
    rig.bad_erase = rig.bad_program = true;
    IS(BO_READ_ONLY, mount(false));
    rig.bad_to = 0;
    expect_wipe_made_good();
}

static void a_failed_read_does_not_cancel_a_wipe(void **state)
{
    struct items items;
    uint32_t mounted = 0;
    for (uint32_t read = 1;; read++) {
        start(&chips[PLAIN], 3);
        rig.step = rig.failing_read = read;
        if (mount(false) == BO_OK) {
            break;
        }
        if (any_list(&items) != BO_INVALID) {
            mounted++;
            expect_wipe_made_good();
        }
    }
    CHECK(rig.failing_read > 0 && mounted > 0);
}

static void a_step_back_from_a_dropped_block_is_stale(void **state)
{
    struct bo_cursor cursor = {0};
    uint8_t buf[MOST_ITEM_LEN];
    uint32_t len;
    start(&chips[PLAIN], 24);
    for (uint32_t i = 0; i < 3; i++) {
        OK(bo_spill_next(&any.spill, &cursor, buf, sizeof buf, &len));
    }
    for (uint32_t number = 24; bo_sim_wear(rig.sim, 3) < 2; number++) {
        OK(bo_spill_service(&any.spill, 99));
        OK(any_add(number));
    }
    const uint64_t reads = rig.counters->reads;
    IS(BO_STALE, bo_spill_previous(&any.spill, &cursor, buf, sizeof buf, &len));
    IS(reads, rig.counters->reads);
}

/* The padding behind a trailer reads as a length of 65,280, which leads into the block before. */
static void a_step_back_stays_in_its_block(void **state)
{
    struct bo_cursor cursor = {0};
    uint8_t buf[MOST_ITEM_LEN];
    uint32_t len;
    start(&(struct chip){"large", {{2, 128 * 1024}}, {.write_unit = 4}}, 6);
    OK(bo_spill_previous(&any.spill, &cursor, buf, sizeof buf, &len));
    const uint64_t reads = rig.counters->reads;
    OK(bo_spill_previous(&any.spill, &cursor, buf, sizeof buf, &len));
    IS(4, paper_get(buf, 4));
    CHECK(rig.counters->reads - reads < 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_frame_does_not_overtake_one_that_the_link_refused),
        TEST(a_failed_read_drops_no_frame_and_lets_none_overtake),
        TEST(a_count_that_a_failed_read_cut_short_is_made_again),
        TEST(a_frame_that_landed_in_spite_of_an_error_is_counted),
        TEST(a_wipe_that_cannot_be_written_is_made_good),
        TEST(a_failed_read_does_not_cancel_a_wipe),
        TEST(a_step_back_from_a_dropped_block_is_stale),
        TEST(a_step_back_stays_in_its_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
