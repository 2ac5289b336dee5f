/* Counts in all six stores, and resets the processor again and again in the middle of a write.
 * Each boot checks that every store has the last count that it confirmed, or the one in flight.
 */
#include "board.h"
#include "counters.h"
#include "nvmc.h"

enum { PAGES = 4, RESETS = 100, MOST_WORDS = 1000, STARTED = 0x600DB007 };

/* In RAM that a reset leaves alone. */
extern struct ledger {
    uint32_t started;
    uint32_t resets;
    uint32_t confirmed[COUNTERS];
} ledger;

static struct nvmc_region regions[COUNTERS];
static int (*driver_program)(void *ctx, uint32_t addr, const void *buf, uint32_t len);
static uint32_t bytes_until_reset;

static void print_number(uint32_t number, const char *after)
{
    char digits[11] = {0};
    char *first = &digits[10];
    do {
        *--first = (char)('0' + number % 10);
    } while ((number /= 10) != 0);
    board_print(first);
    board_print(after);
}

static void require(bool holds, const struct counter *counter, const char *complaint)
{
    if (!holds) {
        board_print(counter->name);
        board_print(complaint);
        print_number(ledger.resets, " resets came before\n");
        board_exit(1);
    }
}

static int program_or_reset(void *ctx, uint32_t addr, const void *buf, uint32_t len)
{
    if (len > bytes_until_reset) {
        (void)driver_program(ctx, addr, buf, bytes_until_reset);
        ledger.resets++;
        board_reset();
    }
    bytes_until_reset -= len;
    return driver_program(ctx, addr, buf, len);
}

static void mount(uint32_t index)
{
    const struct counter *counter = &counters[index];
    struct nvmc_region *region = &regions[index];
    nvmc_region_init(region, (uint8_t *)board_storage + index * PAGES * BOARD_PAGE_SIZE, PAGES,
                     BOARD_PAGE_SIZE);
    driver_program = region->flash.program;
    region->flash.program = program_or_reset;
    if (ledger.started != STARTED) {
        require(bo_format(&region->flash) == BO_OK, counter, ": format failed\n");
    }
    const struct bo_config config = {.flash = &region->flash};
    require(counter->mount(&config) == BO_OK, counter, ": mount failed\n");

    uint32_t count = 0;
    const int status = counter->load(&count);
    require(status == BO_OK || status == BO_NOT_FOUND, counter, ": load failed\n");
    require(count - ledger.confirmed[index] <= 1, counter, ": the count is wrong\n");
    ledger.confirmed[index] = count;
}

static void report(uint32_t index)
{
    const struct counter *counter = &counters[index];
    struct bo_health health;
    require(bo_health(counter->log, &health) == BO_OK, counter, ": health failed\n");
    require(health.least_erases > 1, counter, ": a block was never used again\n");
    board_print(counter->name);
    board_print(": counted to ");
    print_number(ledger.confirmed[index], ", opened ");
    print_number(health.opened, " blocks\n");
}

int main(void)
{
    bytes_until_reset = UINT32_MAX;
    if (ledger.started != STARTED) {
        ledger = (struct ledger){0};
    } else if (ledger.resets < RESETS) {
        /* Every fourth reset comes early, so that it strikes the recovery from the one before. */
        const uint32_t most = ledger.resets % 4 == 0 ? MOST_WORDS / 10 : MOST_WORDS;
        bytes_until_reset = 4 * (ledger.resets * 7919 % most);
    }
    for (uint32_t index = 0; index < COUNTERS; index++) {
        mount(index);
    }
    if (ledger.started != STARTED) {
        ledger.started = STARTED;
        board_reset();
    }

    for (uint32_t index = 0; ledger.resets < RESETS; index = (index + 1) % COUNTERS) {
        const struct counter *counter = &counters[index];
        require(counter->save(ledger.confirmed[index] + 1) == BO_OK, counter, ": save failed\n");
        ledger.confirmed[index]++;
    }
    for (uint32_t index = 0; index < COUNTERS; index++) {
        report(index);
    }
    print_number(ledger.resets, " resets, nothing lost\n");
    return 0;
}
