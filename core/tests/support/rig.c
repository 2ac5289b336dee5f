#include "rig.h"

#include "simflash/random.h"

#include <inttypes.h>
#include <stdlib.h>

const struct chip chips[CHIPS] = {
    [PLAIN] = {"plain", {{4, 512}}, {.write_unit = 4, .max_writes = 2}},
    [SERIAL] = {"serial", {{3, 1024}}, {.write_unit = 1, .burst = 256}},
    [ECC] = {"ecc", {{5, 512}}, {.write_unit = 8, .max_writes = 1, .ecc = true}},
    [WIDE] = {"wide", {{4, 2048}}, {.write_unit = 32, .max_writes = 1, .ecc = true}},
    [TINY] = {"tiny",
              {{25, 128}},
              {.write_unit = 4, .max_writes = 1, .ecc = true, .erases_to_zero = true}},
    [MIXED] = {"mixed", {{4, 256}, {1, 1024}, {1, 2048}}, {.write_unit = 2}},
    [TWO_PAGES] = {"two pages", {{2, 1024}}, {.write_unit = 16, .erases_to_zero = true}},
    [MANY_PAGES] = {"many pages", {{7, 256}}, {.write_unit = 4, .max_writes = 2}},
};

struct rig rig;

void rig_fail(int64_t wanted, int64_t found, const char *text, const char *file, int line)
{
    print_error("line %d: %s is %" PRId64 ", not %" PRId64 " (chip \"%s\", cache %d, seed %" PRIu64
                ", step %" PRIu32 ")\n",
                line, text, found, wanted, rig.chip != NULL ? rig.chip : "", (int)rig.cache, rig.seed,
                rig.step);
    rig.locked = false;
    _fail(file, line);
    abort();
}

static void lock(void *context)
{
    CHECK(context == &rig && !rig.locked);
    rig.locked = true;
}

static void unlock(void *context)
{
    CHECK(context == &rig && rig.locked);
    rig.locked = false;
}

static const struct bo_flash *chip_behind(void)
{
    CHECK(rig.locked || rig.lock_optional);
    return bo_sim_flash(rig.sim);
}

static int read_chip(void *ctx, uint32_t addr, void *buf, uint32_t len)
{
    if (rig.failing_read > 0 && --rig.failing_read == 0) {
        memset(buf, rig.flash.erased_value, len);
        return BO_IO;
    }
    return chip_behind()->read(ctx, addr, buf, len);
}

static bool fails_now(void)
{
    return rig.failing_writes > 0 && rig.failing_writes-- > 0;
}

static int program_chip(void *ctx, uint32_t addr, const void *buf, uint32_t len)
{
    CHECK((uintptr_t)buf % 4 == 0);
    if (rig.bad_program && addr >= rig.bad_from && addr < rig.bad_to) {
        return rig.silent ? BO_OK : BO_IO;
    }
    const int status = fails_now() ? BO_IO : chip_behind()->program(ctx, addr, buf, len);
    if (status != BO_OK && rig.cut_after_error != NULL) {
        bo_sim_cut(rig.sim, *rig.cut_after_error);
        rig.cut_after_error = NULL;
    }
    return status;
}

static int erase_chip(void *ctx, uint32_t addr)
{
    if (rig.bad_erase && addr >= rig.bad_from && addr < rig.bad_to) {
        return rig.silent ? BO_OK : BO_IO;
    }
    return fails_now() ? BO_IO : chip_behind()->erase(ctx, addr);
}

int rig_teardown(void **state)
{
    const char *violation = rig.sim != NULL ? bo_sim_violation(rig.sim) : NULL;
    const bool clean = violation == NULL && !rig.locked;
    if (!clean) {
        print_error("chip \"%s\": %s\n", rig.chip, violation != NULL ? violation : "left locked");
    }
    if (rig.sim != NULL) {
        bo_sim_destroy(rig.sim);
    }
    free(rig.slots);
    memset(&rig, 0, sizeof rig);
    return clean ? 0 : -1;
}

void rig_open(const struct chip *chip)
{
    IS(0, rig_teardown(NULL));
    struct bo_sim_config physics = chip->physics;
    physics.runs = chip->runs;
    while (physics.run_count < COUNT(chip->runs) && chip->runs[physics.run_count].count > 0) {
        physics.run_count++;
    }
    rig.chip = chip->name;
    rig.sim = bo_sim_create(&physics);
    CHECK(rig.sim != NULL);
    rig.counters = bo_sim_counters(rig.sim);
    rig.flash = *bo_sim_flash(rig.sim);
    rig.flash.read = read_chip;
    rig.flash.program = program_chip;
    rig.flash.erase = erase_chip;
    rig.config =
        (struct bo_config){.flash = &rig.flash, .lock = lock, .unlock = unlock, .context = &rig};
}

void rig_open_pages(uint32_t count, uint32_t size)
{
    rig_open(&(struct chip){"plain, resized", {{count, size}}, chips[PLAIN].physics});
}

/* The caches start as rubbish, and the slots are on the heap so that a sanitizer sees an overrun. */
void rig_use_cache(enum cache cache)
{
    rig.cache = cache;
    memset(rig.page_states, 0xA5, sizeof rig.page_states);
    memset(rig.page_pointers, 0xA5, sizeof rig.page_pointers);
    rig.config.page_states = cache >= PAGE_STATES ? rig.page_states : NULL;
    rig.config.page_pointers = cache >= PAGE_POINTERS ? rig.page_pointers : NULL;
    rig.config.cached_blocks = cache == NO_CACHE ? 0 : cache == FEW_KEYS ? 2 : MOST_BLOCKS;
    free(rig.slots);
    rig.slots = NULL;
    rig.slot_count = cache == ALL_KEYS ? MOST_SLOTS : cache == FEW_KEYS ? 5 : 0;
    if (rig.slot_count > 0) {
        rig.slots = malloc(rig.slot_count * sizeof *rig.slots);
        CHECK(rig.slots != NULL);
        memset(rig.slots, 0xA5, rig.slot_count * sizeof *rig.slots);
    }
}

uint64_t rig_writes(void)
{
    return rig.counters->programs + rig.counters->erases;
}

const uint8_t *rig_image(void)
{
    return bo_sim_image(rig.sim);
}

uint32_t rig_find(const void *bytes, uint32_t len)
{
    const uint8_t *found = memmem(rig_image(), bo_sim_size(rig.sim), bytes, len);
    CHECK(found != NULL);
    return (uint32_t)(found - rig_image());
}

void rig_decay(const void *bytes, uint32_t len)
{
    OK(bo_sim_flip(rig.sim, rig_find(bytes, len), 0x10));
}

struct bo_health rig_health(struct bo_log *log)
{
    struct bo_health health;
    OK(bo_health(log, &health));
    return health;
}

void rig_seed(uint64_t seed)
{
    rig.seed = seed;
    rig.random = random_at(seed, 0);
}

uint32_t below(uint32_t limit)
{
    return (uint32_t)(random_next(&rig.random) % limit);
}

static uint8_t filling(uint32_t tag, uint32_t at)
{
    return tag % 16 == 14 ? 0 : tag % 16 == 15 ? 0xFF : (uint8_t)random_at(tag, at);
}

void fill(void *buf, uint32_t len, uint32_t tag)
{
    for (uint32_t at = 0; at < len; at++) {
        ((uint8_t *)buf)[at] = filling(tag, at);
    }
}

bool is_filled(const void *buf, uint32_t len, uint32_t tag)
{
    uint32_t at = 0;
    while (at < len && ((const uint8_t *)buf)[at] == filling(tag, at)) {
        at++;
    }
    return at == len;
}
