/* The file port's refusals, errors and call order. The linker sends pwrite and fsync through here. */
#include <brownout/file.h>
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

enum { PAGES = 3, PAGE = 4608 };

static char path[32];
static struct bo_file file;
static const struct bo_flash *const flash = &file.flash;

static char calls[64]; /* `w` for a write, `s` for an fsync */
static int next_error; /* for one call */
static size_t longest_write;

ssize_t real_pwrite(int fd, const void *buf, size_t len, off_t at) __asm__("__real_pwrite");
int real_fsync(int fd) __asm__("__real_fsync");
ssize_t noted_pwrite(int fd, const void *buf, size_t len, off_t at) __asm__("__wrap_pwrite");
int noted_fsync(int fd) __asm__("__wrap_fsync");

static bool note(char call)
{
    assert_true(strlen(calls) + 1 < sizeof calls);
    calls[strlen(calls)] = call;
    errno = next_error;
    next_error = 0;
    return errno == 0;
}

ssize_t noted_pwrite(int fd, const void *buf, size_t len, off_t at)
{
    return note('w') ? real_pwrite(fd, buf, len < longest_write ? len : longest_write, at) : -1;
}

int noted_fsync(int fd)
{
    return note('s') ? real_fsync(fd) : -1;
}

static void expect_calls(const char *wanted)
{
    assert_string_equal(calls, wanted);
    memset(calls, 0, sizeof calls);
}

static int program(uint32_t addr, const char *text)
{
    return flash->program(flash->ctx, addr, text, (uint32_t)strlen(text));
}

static void expect_bytes(uint32_t addr, const char *bytes, uint32_t len)
{
    char found[16];
    assert_int_equal(flash->read(flash->ctx, addr, found, len), BO_OK);
    assert_memory_equal(found, bytes, len);
}

static int open_new_file(void **state)
{
    snprintf(path, sizeof path, "flash é %d", (int)getpid());
    memset(calls, 0, sizeof calls);
    longest_write = SIZE_MAX;
    return bo_file_open(&file, path, PAGES, PAGE);
}

static int remove_file(void **state)
{
    (void)bo_file_close(&file);
    return unlink(path);
}

static void test_a_new_file_is_blank_durable_and_has_its_room(void **state)
{
    struct stat found;
    expect_calls("ss");
    assert_int_equal(stat(path, &found), 0);
    assert_int_equal(found.st_size, PAGES * PAGE);
    assert_true(found.st_blocks * 512 >= PAGES * PAGE);
    assert_int_equal(flash->erased_value, 0);
    expect_bytes(PAGES * PAGE - 4, "\0\0\0\0", 4);
}

static void test_only_programs_in_one_sector_share_an_fsync(void **state)
{
    expect_calls("ss");
    assert_int_equal(program(0, "one") | program(509, "two"), BO_OK);
    expect_calls("ww");
    assert_int_equal(program(512, "next"), BO_OK);
    expect_calls("sw");
    assert_int_equal(program(1022, "across") | program(1534, "across") | program(1540, "after"), BO_OK);
    expect_calls("swswsw");
    assert_int_equal(bo_file_flush(&file), BO_OK);
    assert_int_equal(bo_file_flush(&file), BO_OK);
    expect_calls("s");
    assert_int_equal(program(1545, "last"), BO_OK);
    assert_int_equal(bo_file_close(&file), BO_OK);
    expect_calls("ws");
}

static void test_an_erase_stands_between_fsyncs_and_takes_one_page(void **state)
{
    assert_int_equal(program(PAGE - 2, "abcd") | program(2 * PAGE - 2, "efgh"), BO_OK);
    memset(calls, 0, sizeof calls);
    assert_int_equal(flash->erase(flash->ctx, PAGE), BO_OK);
    expect_calls("swws");
    expect_bytes(PAGE - 2, "ab\0\0", 4);
    expect_bytes(2 * PAGE - 2, "\0\0gh", 4);
}

static void test_short_and_interrupted_calls_go_on(void **state)
{
    longest_write = 3;
    next_error = EINTR;
    assert_int_equal(program(0, "in pieces"), BO_OK);
    expect_bytes(0, "in pieces", 9);
    next_error = EINTR;
    assert_int_equal(bo_file_flush(&file), BO_OK);
    expect_calls("sswwwwss");
}

static void test_a_failed_write_costs_only_itself(void **state)
{
    next_error = ENOSPC;
    assert_int_equal(program(0, "lost"), BO_IO);
    assert_int_equal(file.error, ENOSPC);
    assert_int_equal(program(4, "kept"), BO_OK);
}

static void test_a_failed_fsync_stops_writes_until_the_next_open(void **state)
{
    assert_int_equal(program(0, "doubtful"), BO_OK);
    next_error = EIO;
    assert_int_equal(bo_file_flush(&file), BO_IO);
    assert_int_equal(bo_file_flush(&file), BO_IO);
    assert_int_equal(program(8, "more"), BO_IO);
    assert_int_equal(flash->erase(flash->ctx, 0), BO_IO);
    assert_int_equal(bo_file_close(&file), BO_IO);
    assert_int_equal(file.error, EIO);
    expect_calls("ssws");
    assert_int_equal(bo_file_open(&file, path, PAGES, PAGE), BO_OK);
    assert_int_equal(program(8, "more"), BO_OK);
}

static void test_calls_outside_the_region_are_refused(void **state)
{
    char byte;
    assert_int_equal(program(PAGES * PAGE - 1, "ab"), BO_INVALID);
    assert_int_equal(program(UINT32_MAX, "ab"), BO_INVALID);
    assert_int_equal(flash->read(flash->ctx, PAGES * PAGE, &byte, 1), BO_INVALID);
    assert_int_equal(flash->erase(flash->ctx, PAGES * PAGE), BO_INVALID);
    assert_int_equal(flash->erase(flash->ctx, 512), BO_INVALID);
    expect_calls("ss");
}

static void test_a_file_that_was_cut_short_is_an_error(void **state)
{
    char byte;
    assert_int_equal(truncate(path, PAGE), 0);
    assert_int_equal(flash->read(flash->ctx, PAGE, &byte, 1), BO_IO);
}

static void test_a_file_has_one_user(void **state)
{
    struct bo_file second;
    assert_int_equal(bo_file_open(&second, path, PAGES, PAGE), BO_BUSY);
    assert_int_equal(bo_file_close(&file), BO_OK);
    assert_int_equal(bo_file_open(&file, path, PAGES, PAGE), BO_OK);
}

static void test_another_size_is_refused_untouched(void **state)
{
    assert_int_equal(program(0, "mine"), BO_OK);
    assert_int_equal(bo_file_close(&file), BO_OK);
    assert_int_equal(bo_file_open(&file, path, PAGES + 1, PAGE), BO_GEOMETRY);
    assert_int_equal(bo_file_open(&file, path, PAGES - 1, PAGE), BO_GEOMETRY);
    assert_int_equal(bo_file_open(&file, path, PAGES, PAGE), BO_OK);
    expect_bytes(0, "mine", 4);
}

static void test_bad_sizes_and_paths_make_no_file(void **state)
{
    struct bo_file other;
    assert_int_equal(bo_file_open(&other, "never", 0, PAGE), BO_GEOMETRY);
    assert_int_equal(bo_file_open(&other, "never", PAGES, 1000), BO_GEOMETRY);
    assert_int_equal(bo_file_open(&other, "never", 1U << 20, 4096), BO_GEOMETRY);
    assert_int_equal(access("never", F_OK), -1);
    assert_int_equal(bo_file_open(&other, ".", PAGES, PAGE), BO_GEOMETRY);
    assert_int_equal(bo_file_open(&other, "never/spill", PAGES, PAGE), BO_IO);
    assert_int_equal(other.error, ENOENT);

    assert_int_equal(remove_file(state), 0);
    assert_int_equal(mkfifo(path, 0600), 0);
    assert_int_equal(bo_file_open(&other, path, PAGES, PAGE), BO_GEOMETRY);
}

#define FILE_TEST(test) cmocka_unit_test_setup_teardown(test, open_new_file, remove_file)

int main(void)
{
    const struct CMUnitTest tests[] = {
        FILE_TEST(test_a_new_file_is_blank_durable_and_has_its_room),
        FILE_TEST(test_only_programs_in_one_sector_share_an_fsync),
        FILE_TEST(test_an_erase_stands_between_fsyncs_and_takes_one_page),
        FILE_TEST(test_short_and_interrupted_calls_go_on),
        FILE_TEST(test_a_failed_write_costs_only_itself),
        FILE_TEST(test_a_failed_fsync_stops_writes_until_the_next_open),
        FILE_TEST(test_calls_outside_the_region_are_refused),
        FILE_TEST(test_a_file_that_was_cut_short_is_an_error),
        FILE_TEST(test_a_file_has_one_user),
        FILE_TEST(test_another_size_is_refused_untouched),
        FILE_TEST(test_bad_sizes_and_paths_make_no_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
