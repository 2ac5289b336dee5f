/* The one chip that a test runs on, behind a driver that watches the store and can misbehave.
 *
 * 1. The driver fails the test if it is called without the lock or with an unaligned buffer to
 *    program, or if the lock is nested.
 * 2. Closing the rig fails the test if the store broke a rule of the chip.
 */
#ifndef BROWNOUT_CORE_TESTS_RIG_H
#define BROWNOUT_CORE_TESTS_RIG_H

#include <brownout/simflash.h>
#include <brownout/store.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Like cmocka's own, but a failure also names the chip, the seed and the step. */
#define IS(wanted, found) rig_expect((int64_t)(wanted), (int64_t)(found), #found, __FILE__, __LINE__)
#define OK(call) IS(BO_OK, call)
#define CHECK(condition) rig_expect(1, (condition) ? 1 : 0, #condition, __FILE__, __LINE__)
#define TEST(name) cmocka_unit_test_teardown(name, rig_teardown)

struct chip {
    const char *name;
    struct bo_page_run runs[3];
    struct bo_sim_config physics;
};

/* Small chips that between them have every write unit, both erased values, and odd pages. */
enum chip_name { PLAIN, SERIAL, ECC, WIDE, TINY, MIXED, TWO_PAGES, MANY_PAGES, CHIPS };
extern const struct chip chips[CHIPS];

enum cache { NO_CACHE, PAGE_STATES, PAGE_POINTERS, FEW_KEYS, ALL_KEYS, CACHES };
enum { MOST_BLOCKS = 64, MOST_SLOTS = 256 };

struct rig {
    const char *chip;
    struct bo_sim *sim;
    struct bo_flash flash;
    struct bo_config config;
    const struct bo_sim_counters *counters;
    enum cache cache;
    uint32_t page_states[MOST_BLOCKS];
    uint32_t page_pointers[MOST_BLOCKS];
    struct bo_key_slot *slots;
    uint32_t slot_count;

    bool locked;
    bool lock_optional;
    uint32_t failing_read;   /* counts down; the read that takes it to 0 returns BO_IO */
    uint32_t failing_writes; /* programs and erases that will return BO_IO and do nothing */
    const struct bo_sim_fault *cut_after_error; /* armed by the next program that the chip fails */
    uint32_t bad_from; /* the addresses where `bad_erase` and `bad_program` apply */
    uint32_t bad_to;
    bool bad_erase;
    bool bad_program;
    bool silent; /* the bad operations do nothing and report BO_OK */

    uint64_t seed;
    uint64_t random;
    uint32_t step;
};

extern struct rig rig;

void rig_open(const struct chip *chip);
/* A chip like PLAIN, with other pages. */
void rig_open_pages(uint32_t count, uint32_t size);
void rig_use_cache(enum cache cache);
int rig_teardown(void **state);

/* Programs and erases so far. */
uint64_t rig_writes(void);
const uint8_t *rig_image(void);
/* The first address of the flash that holds these bytes. They must be there. */
uint32_t rig_find(const void *bytes, uint32_t len);
/* Flips a bit in the first place that holds these bytes. */
void rig_decay(const void *bytes, uint32_t len);
struct bo_health rig_health(struct bo_log *log);

void rig_seed(uint64_t seed);
uint32_t below(uint32_t limit);
/* Bytes that depend on `tag` alone. Some tags give all zeros or all ones, like blank flash. */
void fill(void *buf, uint32_t len, uint32_t tag);
bool is_filled(const void *buf, uint32_t len, uint32_t tag);

_Noreturn void rig_fail(int64_t wanted, int64_t found, const char *text, const char *file, int line);

static inline void rig_expect(int64_t wanted, int64_t found, const char *text, const char *file,
                              int line)
{
    if (wanted != found) {
        rig_fail(wanted, found, text, file, line);
    }
}

#endif
