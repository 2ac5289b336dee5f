/* A spill on a file, in a process that is killed at a seeded byte of a write, again and again. Each
 * life checks what the one before left.
 *
 * The linker sends pwrite and fsync through this file. For a power cut, each sector that awaits an
 * fsync also loses a seeded number of its latest writes, as if the kernel had written back in any
 * order.
 */
#include "frames.h"

#include <brownout/file.h>
#include <brownout/spill.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

enum { LIVES = 200, PAGE = 4096, SECTOR = 512, MOST_PENDING = 4096 };

struct progress {
    uint32_t stored; /* the newest frame whose service call has returned */
    uint32_t sent;   /* the newest that the link has taken */
};

/* Shared with the parent, so it outlives each process. */
static struct ledger {
    struct progress now;
    struct progress promised; /* what no crash may undo */
    uint32_t started;         /* the newest frame put */
    uint32_t lost_writes;
} * ledger;

/* What each write since the last fsync replaced, a sector at a time. */
static struct {
    off_t at;
    uint8_t before[SECTOR];
} pending[MOST_PENDING];
static uint32_t pending_count;

static struct bo_file file;
static struct bo_spill spill;
static bool cuts_power;
static uint32_t writes_left;
static uint64_t random_state;

static uint32_t random_below(uint32_t bound)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(random_state >> 33) % bound;
}

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "not true after frame %u: %s\n", ledger->started, what);
        _exit(1);
    }
}

ssize_t real_pwrite(int fd, const void *buf, size_t len, off_t at) __asm__("__real_pwrite");
ssize_t fatal_pwrite(int fd, const void *buf, size_t len, off_t at) __asm__("__wrap_pwrite");
int noted_fsync(int fd) __asm__("__wrap_fsync");

static void die(int fd)
{
    while (cuts_power && pending_count > 0) {
        const off_t at = pending[0].at;
        uint32_t others = 0;
        uint32_t keep = random_below(2) == 0 ? MOST_PENDING : random_below(4);
        for (uint32_t i = 0; i < pending_count; i++) {
            if (pending[i].at != at) {
                pending[others++] = pending[i];
            } else if (keep-- == 0) {
                require(real_pwrite(fd, pending[i].before, SECTOR, at) == SECTOR, "undoing works");
                ledger->lost_writes++;
            }
        }
        pending_count = others;
    }
    raise(SIGKILL);
}

ssize_t fatal_pwrite(int fd, const void *buf, size_t len, off_t at)
{
    for (off_t sector = at / SECTOR * SECTOR; cuts_power && sector < at + (off_t)len;
         sector += SECTOR) {
        require(pending_count < MOST_PENDING, "an fsync comes in time");
        pending[pending_count].at = sector;
        require(pread(fd, pending[pending_count++].before, SECTOR, sector) == SECTOR, "reading works");
    }
    if (writes_left-- == 0) {
        require(real_pwrite(fd, buf, random_below((uint32_t)len + 1), at) >= 0, "writing works");
        die(fd);
    }
    return real_pwrite(fd, buf, len, at);
}

int noted_fsync(int fd)
{
    pending_count = 0;
    return 0;
}

static bool receive(void *context, const void *frame, uint32_t len)
{
    require(frame_number(frame, len) == ++ledger->now.sent, "frames are sent whole and in order");
    require(!cuts_power || ledger->now.sent <= ledger->promised.stored, "only durable frames are sent");
    return true;
}

static int flush(void *context)
{
    const int status = bo_file_flush(context);
    require(pending_count == 0, "a flush leaves nothing pending");
    ledger->promised.stored = ledger->now.stored;
    return status;
}

static void check_contents(void)
{
    struct bo_cursor cursor = {0};
    uint8_t frame[MAX_FRAME];
    uint32_t len;
    struct progress found = {ledger->now.sent, ledger->now.sent};
    int status = bo_spill_next(&spill, &cursor, frame, sizeof frame, &len);
    if (status == BO_OK) {
        found.stored = found.sent = frame_number(frame, len) - 1;
    }
    for (; status == BO_OK; status = bo_spill_next(&spill, &cursor, frame, sizeof frame, &len)) {
        require(frame_number(frame, len) == ++found.stored, "frames are whole, and have no gap");
    }
    require(status == BO_NOT_FOUND, "the walk ends");
    require(found.sent <= ledger->now.sent, "no frame leaves unsent");
    require(found.sent >= ledger->promised.sent, "no frame that has left comes back");
    require(found.stored >= ledger->promised.stored, "no promised frame is lost");
    require(found.stored <= ledger->started, "no frame is made up");
    ledger->now = ledger->promised = found;
}

static void live(const char *path, uint32_t pages)
{
    static uint8_t ring[256];
    static uint8_t buffer[BO_SPILL_BUFFER_SIZE(MAX_FRAME)];
    const struct bo_spill_config options = {.ring = ring,
                                            .ring_size = sizeof ring,
                                            .buffer = buffer,
                                            .max_frame = MAX_FRAME,
                                            .keep = true,
                                            .send = receive,
                                            .flush = flush,
                                            .context = &file};
    require(bo_file_open(&file, path, pages, PAGE) == BO_OK, "the file opens");
    require(bo_spill_mount(&spill, &(struct bo_config){.flash = &file.flash}, &options) == BO_OK,
            "the spill mounts");
    check_contents();

    for (;;) {
        if (random_below(12) == 0) {
            require(bo_spill_service(&spill, 1 + random_below(24)) == BO_OK, "frames can be sent");
        } else {
            uint8_t frame[MAX_FRAME];
            ledger->started = ledger->now.stored + 1;
            require(bo_spill_put(&spill, frame, make_frame(ledger->started, frame)) == BO_OK,
                    "the ring has room");
            const int status = bo_spill_service(&spill, 0);
            require(status == BO_OK || status == BO_FULL, "frames can be stored");
            ledger->now.stored += status == BO_OK;
        }
        if (!cuts_power) {
            ledger->promised = ledger->now;
        }
    }
}

static void crash_repeatedly(uint32_t pages, bool power)
{
    char path[] = "spill-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    ledger = mmap(NULL, sizeof *ledger, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_true(ledger != MAP_FAILED);
    cuts_power = power;

    int status = SIGKILL;
    for (uint32_t life = 0; life < LIVES && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
         life++) {
        random_state = (life + 1) * 0x9E3779B97F4A7C15U;
        /* A short life ends in the recovery from the one before. */
        writes_left = random_below(life % 4 == 0 ? 4 : 100);
        const pid_t child = fork();
        if (child == 0) {
            live(path, pages);
        }
        assert_int_equal(waitpid(child, &status, 0), child);
    }
    assert_int_equal(unlink(path), 0);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    assert_true(ledger->now.sent > 10 * LIVES);
    assert_true(!power || ledger->lost_writes > LIVES / 10);
    munmap(ledger, sizeof *ledger);
}

/* On two pages every new block is a copy of the last, so there the order of writes matters most. */
static void test_a_killed_process_loses_no_stored_frame(void **state)
{
    crash_repeatedly(2, false);
    crash_repeatedly(4, false);
}

static void test_a_power_cut_loses_no_flushed_frame(void **state)
{
    crash_repeatedly(2, true);
    crash_repeatedly(4, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_killed_process_loses_no_stored_frame),
                                       cmocka_unit_test(test_a_power_cut_loses_no_flushed_frame)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
