/* The queue's calls, and the queue against a model. */
#include "support/any.h"
#include "support/line.h"

static struct bo_queue *const queue = &any.queue;
static struct line line;
static uint8_t buf[LINE_MOST_LEN];

static void start(const struct chip *chip, bool overwrite)
{
    any.kind = QUEUE;
    line.first = line.next = 0;
    rig_open(chip);
    OK(bo_queue_mount(queue, &rig.config, overwrite));
}

static int push(uint32_t len)
{
    const int status = bo_queue_push(queue, line_offer(&line, len), len);
    line.next += status == BO_OK;
    return status;
}

static void pop(void)
{
    uint32_t len;
    const bool empty = line.first == line.next;
    IS(empty ? BO_NOT_FOUND : BO_OK, bo_queue_peek(queue, buf, sizeof buf, &len));
    CHECK(empty || line_has(&line, line.first, buf, len));
    memset(buf, 1, 80);
    IS(empty ? BO_NOT_FOUND : BO_OK, bo_queue_pop(queue, buf, sizeof buf, &len));
    if (!empty) {
        line_take(&line, buf, len);
    }
}

static uint32_t count(void)
{
    struct bo_cursor cursor = {0};
    uint32_t n = 0;
    for (uint32_t len; bo_queue_next(queue, &cursor, buf, sizeof buf, &len) == BO_OK;) {
        n++;
    }
    return n;
}

static void check_walk(void)
{
    struct bo_cursor cursor = {0};
    uint32_t len;
    for (uint32_t number = line.first; number < line.next; number++) {
        OK(bo_queue_next(queue, &cursor, buf, sizeof buf, &len));
        CHECK(line_has(&line, number, buf, len));
    }
    IS(BO_NOT_FOUND, bo_queue_next(queue, &cursor, buf, sizeof buf, &len));
}

static void refusals_change_nothing(void **state)
{
    uint32_t len;
    start(&chips[PLAIN], false);
    OK(push(10));
    const uint64_t writes = rig_writes();
    IS(BO_TOO_BIG, push(512));
    IS(BO_TOO_BIG, bo_queue_push(queue, buf, UINT32_MAX));
    IS(BO_INVALID, bo_queue_push(queue, NULL, 1));
    IS(BO_TOO_BIG, bo_queue_peek(queue, buf, 9, &len));
    IS(10, len);
    IS(BO_TOO_BIG, bo_queue_pop(queue, buf, 9, &len));
    struct bo_cursor cursor = {0};
    IS(BO_TOO_BIG, bo_queue_next(queue, &cursor, buf, 9, &len));
    OK(bo_queue_next(queue, &cursor, buf, 10, &len));
    IS(writes, rig_writes());
    check_walk();
}

static void a_pop_without_a_length_only_drops(void **state)
{
    start(&chips[ECC], false);
    OK(push(0));
    OK(push(5));
    OK(bo_queue_pop(queue, NULL, 0, NULL));
    line.first++;
    pop();
    IS(BO_NOT_FOUND, bo_queue_pop(queue, NULL, 0, NULL));
}

static void a_decayed_entry_is_corrupt_once(void **state)
{
    uint32_t len;
    start(&chips[PLAIN], false);
    OK(push(12));
    OK(push(13));
    OK(bo_queue_peek(queue, buf, sizeof buf, &len));
    rig_decay(buf, len);
    IS(BO_CORRUPT, bo_queue_pop(queue, buf, sizeof buf, &len));
    line.first++;
    pop();
}

/* Whichever way the failed pop went, the entry that a peek shows is the one that the next pop drops. */
static void a_failed_pop_never_costs_an_unseen_entry(void **state)
{
    uint32_t len;
    for (rig.step = 1;; rig.step++) {
        const uint32_t nth = rig.step;
        start(&chips[PLAIN], false);
        rig.step = nth;
        for (uint32_t i = 0; i < 4; i++) {
            OK(push(10));
        }
        rig.failing_read = nth;
        if (bo_queue_pop(queue, NULL, 0, NULL) == BO_OK) {
            CHECK(nth > 1);
            return;
        }
        OK(bo_queue_peek(queue, buf, sizeof buf, &len));
        line.first += !line_has(&line, 0, buf, len);
        line_take(&line, buf, len);
        OK(bo_queue_pop(queue, NULL, 0, NULL));
        check_walk();
    }
}

static void a_cursor_follows_later_pushes_until_its_block_is_dropped(void **state)
{
    struct bo_cursor cursor = {0};
    struct bo_cursor first;
    uint32_t len;
    start(&chips[PLAIN], true);
    for (uint32_t number = 0; number < 200; number++) {
        IS(BO_NOT_FOUND, bo_queue_next(queue, &cursor, buf, sizeof buf, &len));
        OK(push(20));
        OK(bo_queue_next(queue, &cursor, buf, sizeof buf, &len));
        CHECK(line_has(&line, number, buf, len));
        if (number == 0) {
            first = cursor;
        }
    }
    IS(BO_STALE, bo_queue_next(queue, &first, buf, sizeof buf, &len));
}

static void overwriting_drops_one_block_or_half_of_the_only_one(void **state)
{
    static const struct {
        enum chip_name chip;
        uint32_t least;
        uint32_t most;
    } cases[] = {{PLAIN, 33, 54}, {TWO_PAGES, 9, 19}};
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        start(&chips[cases[i].chip], true);
        for (rig.step = 0; rig.step < 200; rig.step++) {
            OK(push(20));
            const uint32_t held = count();
            CHECK(held <= cases[i].most && (held == line.next || held >= cases[i].least));
            line.first = line.next - held;
        }
        check_walk();
    }
}

static void the_space_left_is_what_entries_can_take(void **state)
{
    uint32_t left;
    uint32_t before;
    uint32_t largest;
    start(&chips[PLAIN], false);
    OK(bo_queue_space(queue, &before, &largest));
    IS(3 * (512 - 48 - 24) - 512 / 8, before);
    IS(512 - 48 - 24 - 512 / 8 - 6 - 4, largest);
    OK(push(10));
    OK(bo_queue_space(queue, &left, &largest));
    CHECK(before - left >= 10 && before - left <= 16);
    while (push(0) == BO_OK) {
    }
    IS(BO_FULL, bo_queue_space(queue, &left, &largest));
    CHECK(left < 8 && largest == 0);
}

/* A refused push changes nothing, so both sides of `largest` can be tried in one state. */
static void push_the_largest(bool overwrite)
{
    uint32_t left;
    uint32_t largest;
    const int status = bo_queue_space(queue, &left, &largest);
    CHECK(status == BO_OK || status == BO_FULL);
    if (!overwrite) {
        const uint64_t writes = rig_writes();
        const int refusal = push(status == BO_OK ? largest + 1 : 0);
        CHECK(refusal == BO_FULL || refusal == BO_TOO_BIG);
        IS(writes, rig_writes());
    }
    if (status == BO_OK) {
        CHECK(left >= largest);
        OK(push(below(2) ? largest : below(largest + 1)));
        IS(line.next - line.first, count());
    }
}

static void push_any(bool overwrite)
{
    uint32_t left;
    uint32_t largest;
    const uint32_t len = line_random_len(&line, rig_health(&queue->log).block_size / 2);
    const bool fits = bo_queue_space(queue, &left, &largest) == BO_OK && len <= largest;
    IS(fits || overwrite ? BO_OK : BO_FULL, push(len));
    if (!fits && overwrite) {
        const uint32_t held = count();
        CHECK(held > 0 && held <= line.next - line.first);
        line.first = line.next - held;
    }
}

static void the_queue_follows_its_model(void **state)
{
    for (uint32_t run = 0; run < CHIPS * 6; run++) {
        const bool overwrite = run / CHIPS % 2;
        start(&chips[run % CHIPS], overwrite);
        rig_use_cache(run / CHIPS / 2);
        rig_seed(run);
        OK(bo_queue_mount(queue, &rig.config, overwrite));
        for (rig.step = 0; rig.step < 600; rig.step++) {
            const uint32_t pick = below(200);
            if (pick < (rig.step / 100 % 2 ? 60 : 140)) {
                push_any(overwrite);
            } else if (pick < 170) {
                pop();
            } else if (pick < 185) {
                push_the_largest(overwrite);
            } else if (pick < 193) {
                OK(bo_queue_mount(queue, &rig.config, overwrite));
            } else if (pick < 194) {
                OK(bo_queue_clear(queue));
                line.first = line.next;
            } else {
                check_walk();
            }
        }
        check_walk();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(refusals_change_nothing),
        TEST(a_pop_without_a_length_only_drops),
        TEST(a_decayed_entry_is_corrupt_once),
        TEST(a_failed_pop_never_costs_an_unseen_entry),
        TEST(a_cursor_follows_later_pushes_until_its_block_is_dropped),
        TEST(overwriting_drops_one_block_or_half_of_the_only_one),
        TEST(the_space_left_is_what_entries_can_take),
        TEST(the_queue_follows_its_model),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
