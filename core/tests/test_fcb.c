/* The circular buffer's calls, and the buffer against a model. */
#include "support/any.h"
#include "support/line.h"

static struct bo_fcb *const fcb = &any.fcb;
static struct line line;
static uint8_t buf[LINE_MOST_LEN];

static int mount(uint32_t magic, uint8_t version, uint8_t scratch)
{
    return bo_fcb_mount(fcb, &rig.config, &(struct bo_fcb_config){magic, version, scratch});
}

static void start(const struct chip *chip, uint8_t scratch)
{
    line.first = line.next = 0;
    rig_open(chip);
    OK(mount(0, 0, scratch));
}

static int append(uint32_t len)
{
    const int status = bo_fcb_append(fcb, line_offer(&line, len), len);
    line.next += status == BO_OK;
    return status;
}

static void check_entry(const struct bo_fcb_entry *entry, uint32_t number)
{
    OK(bo_fcb_read(fcb, entry, 0, buf, entry->len));
    CHECK(line_has(&line, number, buf, entry->len));
}

static int check_visit(void *context, const struct bo_fcb_entry *entry)
{
    check_entry(entry, (*(uint32_t *)context)++);
    return 0;
}

static void check_walk(void)
{
    uint32_t number = line.first;
    bool empty;
    OK(bo_fcb_walk(fcb, check_visit, &number));
    IS(line.next, number);
    OK(bo_fcb_is_empty(fcb, &empty));
    IS(line.first == line.next, empty);
}

static void the_magic_and_version_must_match(void **state)
{
    rig_open(&chips[PLAIN]);
    OK(mount(0xFEEDC0DE, 5, 0));
    const uint64_t writes = rig_writes();
    IS(BO_FOREIGN, mount(0xFEEDC0DF, 5, 0));
    IS(BO_FOREIGN, mount(0xFEEDC0DE, 6, 0));
    IS(BO_NEWER, mount(0xFEEDC0DE, 4, 0));
    IS(BO_FOREIGN, bo_fcb_mount(fcb, &rig.config, NULL));
    IS(BO_GEOMETRY, mount(0xFEEDC0DE, 5, 3));
    OK(mount(0xFEEDC0DE, 5, 2));
    IS(writes, rig_writes());
}

static void an_empty_buffer_has_nothing_to_give(void **state)
{
    struct bo_fcb_entry entry = {0};
    start(&chips[PLAIN], 0);
    IS(BO_NOT_FOUND, bo_fcb_next(fcb, &entry));
    IS(BO_NOT_FOUND, bo_fcb_previous(fcb, &entry));
    IS(BO_NOT_FOUND, bo_fcb_last(fcb, 1, &entry));
    IS(BO_NOT_FOUND, bo_fcb_rotate(fcb));
    check_walk();
    OK(append(1));
    IS(BO_NOT_FOUND, bo_fcb_last(fcb, 0, &entry));
}

static void an_entry_may_fill_a_sector(void **state)
{
    const uint32_t most = 512 - 48 - 24 - 6 - 4;
    start(&chips[PLAIN], 0);
    IS(BO_TOO_BIG, append(most + 1));
    IS(BO_TOO_BIG, bo_fcb_reserve(fcb, most + 1));
    IS(BO_TOO_BIG, bo_fcb_reserve(fcb, UINT32_MAX));
    for (uint32_t i = 0; i < 3; i++) {
        OK(append(most));
    }
    IS(BO_FULL, append(0));
    IS(BO_FULL, bo_fcb_reserve(fcb, 0));
    OK(bo_fcb_rotate(fcb));
    line.first++;
    OK(append(most));
    check_walk();
}

static void pieces_must_add_up(void **state)
{
    start(&chips[PLAIN], 0);
    const uint8_t *bytes = line_offer(&line, 10);
    IS(BO_INVALID, bo_fcb_write(fcb, bytes, 1));
    IS(BO_INVALID, bo_fcb_finish(fcb));
    OK(bo_fcb_reserve(fcb, 10));
    OK(bo_fcb_write(fcb, bytes, 4));
    IS(BO_INVALID, bo_fcb_finish(fcb));
    IS(BO_INVALID, bo_fcb_write(fcb, bytes + 4, 7));
    IS(BO_INVALID, bo_fcb_write(fcb, NULL, 1));
    OK(bo_fcb_write(fcb, NULL, 0));
    OK(bo_fcb_write(fcb, bytes + 4, 6));
    check_walk();
    OK(bo_fcb_finish(fcb));
    IS(BO_INVALID, bo_fcb_finish(fcb));
    line.next++;
    check_walk();
}

static void a_failed_write_abandons_the_entry(void **state)
{
    start(&chips[ECC], 0);
    OK(bo_fcb_reserve(fcb, 200));
    bo_sim_fail(rig.sim, (struct bo_sim_fault){.operation = 1, .byte = 20, .tear = BO_TEAR_BITS});
    IS(BO_IO, bo_fcb_write(fcb, line_offer(&line, 200), 200));
    IS(BO_INVALID, bo_fcb_finish(fcb));
    OK(append(30));
    OK(mount(0, 0, 0));
    check_walk();
}

static void scratch_sectors_open_only_when_asked(void **state)
{
    start(&chips[ECC], 2);
    for (uint32_t scratch = 0; scratch < 3; scratch++) {
        const uint32_t before = line.next;
        while (append(100) == BO_OK) {
        }
        IS(scratch == 0 ? 6 : 3, line.next - before);
        IS(3 - scratch, rig_health(&fcb->log).free_blocks);
        IS(scratch < 2 ? BO_OK : BO_FULL, bo_fcb_use_scratch(fcb));
    }
    OK(mount(0, 0, 2));
    check_walk();
    for (uint32_t i = 0; i < 3; i++) {
        IS(BO_FULL, append(100));
        OK(bo_fcb_rotate(fcb));
        line.first += 3;
    }
    OK(append(100));
    check_walk();
}

static void a_part_is_read_only_if_the_whole_is_sound(void **state)
{
    struct bo_fcb_entry entry;
    start(&chips[PLAIN], 0);
    OK(bo_fcb_append(fcb, "head and tail", 13));
    OK(bo_fcb_last(fcb, 1, &entry));
    OK(bo_fcb_read(fcb, &entry, 5, buf, 3));
    assert_memory_equal(buf, "and", 3);
    OK(bo_fcb_read(fcb, &entry, 13, NULL, 0));
    IS(BO_INVALID, bo_fcb_read(fcb, &entry, 11, buf, 3));
    IS(BO_INVALID, bo_fcb_read(fcb, &entry, UINT32_MAX, buf, 2));
    rig_decay("tail", 4);
    IS(BO_CORRUPT, bo_fcb_read(fcb, &entry, 0, buf, 4));
}

static void damaged_entries_are_skipped_both_ways(void **state)
{
    struct bo_fcb_entry entry = {0};
    start(&chips[PLAIN], 0);
    for (uint32_t i = 0; i < 3; i++) {
        OK(append(10 + i));
    }
    fill(buf, 11, 1);
    rig_decay(buf, 11);
    OK(bo_fcb_previous(fcb, &entry));
    OK(bo_fcb_previous(fcb, &entry));
    check_entry(&entry, 0);
    OK(bo_fcb_next(fcb, &entry));
    check_entry(&entry, 2);
}

static void an_entry_goes_stale_with_its_sector(void **state)
{
    struct bo_fcb_entry entry = {0};
    start(&chips[PLAIN], 0);
    OK(append(300));
    OK(bo_fcb_next(fcb, &entry));
    for (uint32_t i = 0; i < 9; i++) {
        OK(append(300));
        OK(bo_fcb_rotate(fcb));
        IS(BO_STALE, bo_fcb_read(fcb, &entry, 0, buf, 1));
        IS(BO_STALE, bo_fcb_next(fcb, &entry));
        IS(BO_STALE, bo_fcb_previous(fcb, &entry));
    }
}

static int stop_at_second(void *context, const struct bo_fcb_entry *entry)
{
    return ++*(uint32_t *)context == 2 ? 42 : 0;
}

static void a_visitor_can_stop_the_walk(void **state)
{
    uint32_t visits = 0;
    start(&chips[PLAIN], 0);
    for (uint32_t i = 0; i < 4; i++) {
        OK(append(i));
    }
    IS(42, bo_fcb_walk(fcb, stop_at_second, &visits));
    IS(2, visits);
}

static void rotate(void)
{
    struct bo_fcb_entry entry = {0};
    uint32_t sector = 0;
    while (bo_fcb_next(fcb, &entry) == BO_OK && (sector == 0 || entry.sector == sector)) {
        sector = entry.sector;
        line.first++;
    }
    IS(sector != 0 ? BO_OK : BO_NOT_FOUND, bo_fcb_rotate(fcb));
}

/* Returns false if it left the entry unfinished. */
static bool append_in_pieces(uint32_t len)
{
    const uint8_t *bytes = line_offer(&line, len);
    const int status = bo_fcb_reserve(fcb, len);
    if (status != BO_OK) {
        IS(BO_FULL, status);
        return true;
    }
    const bool finish = below(4) > 0;
    const uint32_t end = finish ? len : below(len + 1);
    for (uint32_t done = 0, n; done < end; done += n) {
        n = 1 + below(end - done);
        OK(bo_fcb_write(fcb, bytes + done, n));
    }
    if (below(8) == 0) {
        OK(bo_maintain(&fcb->log));
        check_walk();
    }
    if (finish) {
        OK(bo_fcb_finish(fcb));
        line.next++;
    }
    return finish;
}

/* Starts among the last few, and turns round at random. */
static void wander(void)
{
    struct bo_fcb_entry entry;
    const uint32_t held = line.next - line.first;
    const uint32_t n = 1 + below(held + 2);
    IS(held > 0 ? BO_OK : BO_NOT_FOUND, bo_fcb_last(fcb, n, &entry));
    uint32_t number = line.next - (n < held ? n : held);
    for (uint32_t i = 0; i < 12 && held > 0; i++) {
        const bool forward = below(2);
        const bool at_end = forward ? number + 1 == line.next : number == line.first;
        check_entry(&entry, number);
        IS(at_end ? BO_NOT_FOUND : BO_OK,
           forward ? bo_fcb_next(fcb, &entry) : bo_fcb_previous(fcb, &entry));
        number += at_end ? 0 : forward ? 1 : UINT32_MAX;
    }
}

static void the_buffer_follows_its_model(void **state)
{
    for (uint32_t run = 0; run < CHIPS * 3; run++) {
        start(&chips[run % CHIPS], 0);
        const struct bo_health health = rig_health(&fcb->log);
        const uint8_t scratch = health.blocks > 2 ? run / CHIPS % 2 : 0;
        uint32_t abandoned = 0;
        rig_use_cache(run / CHIPS);
        rig_seed(run);
        OK(mount(0, 0, scratch));
        for (rig.step = 0; rig.step < 800; rig.step++) {
            const uint32_t pick = below(200);
            const uint32_t len = line_random_len(&line, health.block_size / 2);
            if (pick < 110) {
                int status;
                while ((status = append(len)) == BO_FULL) {
                    CHECK(line.first < line.next);
                    rotate();
                }
                OK(status);
            } else if (pick < 165) {
                abandoned += !append_in_pieces(len);
            } else if (pick < 168) {
                rotate();
            } else if (pick < 170) {
                const int status = bo_fcb_use_scratch(fcb);
                CHECK(status == BO_OK || (status == BO_FULL && rig_health(&fcb->log).free_blocks == 1));
            } else if (pick < 171) {
                OK(bo_fcb_clear(fcb));
                line.first = line.next;
            } else if (pick < 182) {
                OK(mount(0, 0, scratch));
            } else if (pick < 192) {
                wander();
            } else {
                check_walk();
            }
        }
        check_walk();
        CHECK(abandoned > 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(the_magic_and_version_must_match),
        TEST(an_empty_buffer_has_nothing_to_give),
        TEST(an_entry_may_fill_a_sector),
        TEST(pieces_must_add_up),
        TEST(a_failed_write_abandons_the_entry),
        TEST(scratch_sectors_open_only_when_asked),
        TEST(a_part_is_read_only_if_the_whole_is_sound),
        TEST(damaged_entries_are_skipped_both_ways),
        TEST(an_entry_goes_stale_with_its_sector),
        TEST(a_visitor_can_stop_the_walk),
        TEST(the_buffer_follows_its_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
