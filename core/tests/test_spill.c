/* The spill's calls on one thread, and the spill against a model. */
#include "support/any.h"
#include "support/line.h"

#include <stdlib.h>

enum { MAX_FRAME = 90, RING = 256 };

static struct bo_spill *const spill = &any.spill;
static struct bo_spill_config options;
static struct line line;
static uint8_t buf[LINE_MOST_LEN];

static struct {
    uint32_t credit; /* frames that it will still take */
    uint32_t flushes;
    int flush_result;
    bool lost[LINE_MOST_ENTRIES];
} radio;

static void skip_lost(void)
{
    while (line.first < line.next && radio.lost[line.first]) {
        line.first++;
    }
}

static bool send_frame(void *context, const void *frame, uint32_t len)
{
    CHECK(context == &radio && rig.locked);
    if (radio.credit == 0) {
        return false;
    }
    radio.credit--;
    skip_lost();
    line_take(&line, frame, len);
    return true;
}

static int flush(void *context)
{
    radio.flushes++;
    return radio.flush_result;
}

static int mount(void)
{
    return bo_spill_mount(spill, &rig.config, &options);
}

static void start(const struct chip *chip, bool keep)
{
    static uint8_t ring[RING];
    static _Alignas(4) uint8_t buffer[BO_SPILL_BUFFER_SIZE(MAX_FRAME)];
    options =
        (struct bo_spill_config){ring, RING, buffer, MAX_FRAME, 0, keep, send_frame, flush, &radio};
    line.first = line.next = 0;
    memset(&radio, 0, sizeof radio);
    radio.credit = UINT32_MAX;
    rig_open(chip);
    OK(mount());
}

static int put(uint32_t len)
{
    const int status = bo_spill_put(spill, line_offer(&line, len), len);
    line.next += status == BO_OK;
    return status;
}

static int put_on_flash(uint32_t len)
{
    OK(put(len));
    const int status = bo_spill_service(spill, 0);
    radio.lost[line.next - 1] = status != BO_OK;
    return status;
}

static struct bo_spill_stats stats_now(void)
{
    struct bo_spill_stats stats;
    OK(bo_spill_stats(spill, &stats));
    return stats;
}

static void deliver_all(void)
{
    radio.credit = UINT32_MAX;
    OK(bo_spill_service(spill, UINT32_MAX));
    skip_lost();
    IS(line.next, line.first);
    CHECK(stats_now().frames == 0 && stats_now().bytes == 0);
}

/* Back from the newest to the oldest, and forth again with the same cursor. */
static void check_walk(void)
{
    static uint32_t numbers[LINE_MOST_ENTRIES];
    struct bo_cursor cursor = {0};
    uint32_t frames = 0;
    uint32_t bytes = 0;
    uint32_t len;
    for (uint32_t number = line.next; number-- > line.first;) {
        if (!radio.lost[number]) {
            OK(bo_spill_previous(spill, &cursor, buf, sizeof buf, &len));
            CHECK(line_has(&line, number, buf, len));
            numbers[frames++] = number;
            bytes += len;
        }
    }
    IS(BO_NOT_FOUND, bo_spill_previous(spill, &cursor, buf, sizeof buf, &len));
    CHECK(stats_now().frames == frames && stats_now().bytes == bytes);
    for (; frames > 1; frames--) {
        OK(bo_spill_next(spill, &cursor, buf, sizeof buf, &len));
        CHECK(line_has(&line, numbers[frames - 2], buf, len));
    }
    IS(BO_NOT_FOUND, bo_spill_next(spill, &cursor, buf, sizeof buf, &len));
}

static void bad_options_are_refused(void **state)
{
    start(&chips[MANY_PAGES], true);
    struct bo_spill_config bad[] = {options, options, options, options, options, options, options};
    bad[0].ring = NULL;
    bad[1].buffer = NULL;
    bad[2].send = NULL;
    bad[3].ring_size = RING - 1;
    bad[4].ring_size = 0;
    bad[5].max_frame = RING - 1;
    bad[6].max_frame = UINT32_MAX;
    for (rig.step = 0; rig.step < COUNT(bad); rig.step++) {
        IS(BO_INVALID, bo_spill_mount(spill, &rig.config, &bad[rig.step]));
        CHECK(put(0) != BO_OK);
        IS(BO_INVALID, bo_spill_service(spill, 1));
    }
    options.max_frame = 200;
    IS(BO_GEOMETRY, mount());
}

static void the_producer_counts_its_drops_without_lock_or_flash(void **state)
{
    start(&chips[PLAIN], false);
    const struct bo_sim_counters before = *rig.counters;
    rig.locked = true;
    IS(BO_TOO_BIG, put(MAX_FRAME + 1));
    for (uint32_t i = 0; i < 4; i++) {
        OK(put(RING / 4 - 2));
    }
    IS(BO_FULL, put(0));
    rig.locked = false;
    assert_memory_equal(&before, rig.counters, sizeof before);
    IS(2, stats_now().dropped_at_put);
    deliver_all();
    IS(before.programs, rig.counters->programs);
}

static void a_frame_takes_one_program(void **state)
{
    static const struct chip roomy[] = {
        {"serial", {{2, 65536}}, {.write_unit = 1, .burst = 256}},
        {"wide", {{2, 65536}}, {.write_unit = 32}},
    };
    static uint8_t ring[512];
    for (uint32_t i = 0; i < COUNT(roomy); i++) {
        for (uint32_t max_frame = 0; max_frame < 300; max_frame += max_frame < 240 ? 12 : 1) {
            start(&roomy[i], true);
            options.ring = ring;
            options.ring_size = sizeof ring;
            options.max_frame = rig.step = max_frame;
            options.buffer = malloc(BO_SPILL_BUFFER_SIZE(max_frame));
            OK(mount());
            OK(put_on_flash(0));
            const uint64_t writes = rig_writes();
            for (uint32_t frames = 0; frames < 3; frames++) {
                OK(put_on_flash(max_frame));
            }
            IS(3, rig_writes() - writes);
            deliver_all();
            free(options.buffer);
        }
    }
}

static void the_byte_cap_is_exact_and_keeps_the_oldest(void **state)
{
    start(&chips[PLAIN], true);
    options.byte_cap = 100;
    OK(mount());
    OK(put_on_flash(60));
    IS(BO_FULL, put_on_flash(41));
    OK(put_on_flash(40));
    IS(1, stats_now().dropped_at_cap);
    OK(mount());
    IS(BO_FULL, put_on_flash(1));
    CHECK(stats_now().frames == 2 && stats_now().bytes == 100);
    deliver_all();
    OK(put_on_flash(MAX_FRAME));
}

static void frames_are_flushed_before_they_are_sent(void **state)
{
    start(&chips[PLAIN], false);
    OK(put_on_flash(10));
    OK(put_on_flash(10));
    IS(0, radio.flushes);
    radio.flush_result = BO_IO;
    IS(BO_IO, bo_spill_service(spill, 1));
    IS(0, line.first);
    radio.flush_result = BO_OK;
    OK(bo_spill_service(spill, 1));
    IS(1, line.first);
    deliver_all();
    IS(2, radio.flushes);
}

static void a_wipe_is_counted_and_cheap(void **state)
{
    start(&(struct chip){"roomy", {{2, 4096}}, {.write_unit = 4}}, false);
    for (rig.step = 0; rig.step < 20; rig.step++) {
        OK(put_on_flash(10));
        OK(put_on_flash(20));
        const uint64_t bytes = rig.counters->programmed_bytes;
        OK(mount());
        CHECK(rig.counters->programmed_bytes - bytes <= 72);
        CHECK(stats_now().wiped == 2 && stats_now().frames == 0);
        line.first = line.next;
        const uint64_t writes = rig_writes();
        OK(mount());
        IS(0, stats_now().wiped);
        deliver_all();
        IS(writes, rig_writes());
    }
    IS(1, rig.counters->erases);
}

static void a_wipe_that_fails_hides_old_frames_and_relays_new_ones(void **state)
{
    for (uint32_t settled = 0; settled < 2; settled++) {
        start(&chips[PLAIN], true);
        OK(put_on_flash(10));
        OK(settled ? mount() : BO_OK);
        options.keep = false;
        rig.bad_to = UINT32_MAX;
        rig.bad_program = true;
        IS(BO_READ_ONLY, mount());
        line.first = line.next;
        check_walk();
        OK(put(11));
        IS(BO_IO, bo_spill_service(spill, 2));
        IS(line.next, line.first);

        rig.bad_program = false;
        OK(put_on_flash(12));
        check_walk();
        deliver_all();
    }
}

static void a_decayed_frame_costs_only_itself_and_is_counted(void **state)
{
    for (uint32_t victim = 0; victim < 4; victim++) {
        start(&chips[PLAIN], false);
        for (uint32_t i = 0; i < 4; i++) {
            OK(put_on_flash(20));
        }
        radio.credit = 0;
        OK(bo_spill_service(spill, 1));
        fill(buf, 20, victim);
        rig_decay(buf, 20);
        radio.lost[victim] = true;
        deliver_all();
        IS(1, stats_now().dropped_by_flash);
    }
}

static void a_frame_that_the_flash_refuses_is_counted(void **state)
{
    start(&chips[PLAIN], false);
    rig.bad_to = UINT32_MAX;
    rig.bad_program = true;
    IS(BO_IO, put_on_flash(10));
    rig.bad_program = false;
    OK(put_on_flash(10));
    IS(1, stats_now().dropped_by_flash);
    deliver_all();
}

static void a_cursor_waits_for_a_larger_buffer_and_goes_stale_with_its_block(void **state)
{
    struct bo_cursor cursors[2] = {0};
    uint32_t lens[2];
    start(&chips[PLAIN], false);
    OK(put_on_flash(10));
    IS(BO_TOO_BIG, bo_spill_next(spill, &cursors[0], buf, 9, &lens[0]));
    IS(BO_TOO_BIG, bo_spill_previous(spill, &cursors[1], buf, 9, &lens[1]));
    CHECK(lens[0] == 10 && lens[1] == 10);
    OK(bo_spill_next(spill, &cursors[0], buf, 10, &lens[0]));
    OK(bo_spill_previous(spill, &cursors[1], buf, 10, &lens[1]));
    while (rig_health(&spill->log).opened < 3) {
        OK(put_on_flash(50));
        deliver_all();
    }
    IS(BO_STALE, bo_spill_next(spill, &cursors[0], buf, sizeof buf, &lens[0]));
    IS(BO_STALE, bo_spill_previous(spill, &cursors[1], buf, sizeof buf, &lens[1]));
}

/* A burst has frames of one length, so those that find no room are its last. Returns their number. */
static uint32_t serve_a_burst(uint32_t most, uint32_t *refused)
{
    const uint32_t len = line_random_len(&line, MAX_FRAME);
    const uint32_t before = stats_now().dropped_at_cap;
    for (uint32_t i = below(5); i > 0; i--) {
        *refused += put(len) != BO_OK;
    }
    uint32_t waiting = 0;
    for (uint32_t number = line.first; number < line.next; number++) {
        waiting += !radio.lost[number];
    }
    const uint32_t credit = radio.credit = below(12);
    const int status = bo_spill_service(spill, most);
    const uint32_t allowed = most < credit ? most : credit;
    IS(waiting < allowed ? waiting : allowed, credit - radio.credit);
    const uint32_t dropped = stats_now().dropped_at_cap - before;
    IS(dropped > 0 ? BO_FULL : BO_OK, status);
    memset(&radio.lost[line.next - dropped], true, dropped);
    return dropped;
}

static void frames_arrive_in_order_or_are_counted(void **state)
{
    uint32_t dropped = 0;
    for (uint32_t run = 0; run < CHIPS * 4; run++) {
        uint32_t refused = 0;
        start(&chips[run % CHIPS], run / CHIPS % 2);
        rig_use_cache(run % 3);
        rig_seed(run);
        options.byte_cap = run / CHIPS / 2 * 500;
        OK(mount());
        for (rig.step = 0; rig.step < 400; rig.step++) {
            dropped += serve_a_burst(rig.step / 25 % 2 ? below(12) : 0, &refused);
            const struct bo_spill_stats stats = stats_now();
            CHECK(stats.dropped_at_put == refused && stats.dropped_by_flash == 0);
            CHECK(options.byte_cap == 0 || stats.bytes <= options.byte_cap);
            if (below(25) == 0) {
                OK(mount());
                IS(options.keep ? 0 : stats.frames, stats_now().wiped);
                line.first = options.keep ? line.first : line.next;
                refused = 0;
            }
            if (below(10) == 0) {
                check_walk();
            }
        }
        deliver_all();
    }
    CHECK(dropped > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(bad_options_are_refused),
        TEST(the_producer_counts_its_drops_without_lock_or_flash),
        TEST(a_frame_takes_one_program),
        TEST(the_byte_cap_is_exact_and_keeps_the_oldest),
        TEST(frames_are_flushed_before_they_are_sent),
        TEST(a_wipe_is_counted_and_cheap),
        TEST(a_wipe_that_fails_hides_old_frames_and_relays_new_ones),
        TEST(a_decayed_frame_costs_only_itself_and_is_counted),
        TEST(a_frame_that_the_flash_refuses_is_counted),
        TEST(a_cursor_waits_for_a_larger_buffer_and_goes_stale_with_its_block),
        TEST(frames_arrive_in_order_or_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
