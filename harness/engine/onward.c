#include "harness/engine/onward.h"

enum { LEAST_CHANGE_CAP = 1024, BLANK_SAMPLE = 16 };

static uint32_t torn_bits(const struct device *device, uint32_t page)
{
    uint32_t bits = 0;

    for (uint32_t i = 0; i < device->now.faults && i < CUT_MAX_DEPTH; i++)
        bits |= (uint32_t)(device->now.torn_pages[i] == page) << i;
    return bits;
}

/* Stores fill a page from one end or from both, so a blank middle marks it as new. A torn page is not
 * looked at: the checks may depend only on those of its bytes that the store has read. */
static bool is_fresh(const struct onward *onward, struct sim_page page)
{
    const struct device *device = onward->device;
    uint32_t torn = torn_bits(device, page.index);

    if (torn != 0)
        return (onward->torn_erased & torn) || page.index == device->now.damaged_page;

    const uint8_t *bytes = bo_sim_image(device->sim) + page.addr;
    for (uint32_t at = page.size / 2; at < page.size && at < page.size / 2 + BLANK_SAMPLE; at++)
        if (bytes[at] != device->subject->scenario->flash.erased_value)
            return false;
    return true;
}

static uint32_t find_home(const struct onward *onward, uint32_t page)
{
    uint32_t i = 0;

    while (i < onward->home_count && onward->homes[i] != page)
        i++;
    return i;
}

static void add_home(struct onward *onward, uint32_t page)
{
    if (onward->home_count < ONWARD_HOMES)
        onward->home_count++;
    onward->homes[onward->home_count - 1] = page;
}

static void see_erase(struct onward *onward, struct sim_page page)
{
    uint32_t home = find_home(onward, page.index);

    if (home < onward->home_count)
        onward->homes[home] = onward->homes[--onward->home_count];
    onward->torn_erased |= torn_bits(onward->device, page.index);
    onward->damage_erased |= page.index == onward->device->now.damaged_page;
    onward->last.size = 0;
}

static void see_other_page(struct onward *onward, struct sim_page page)
{
    bool damaged = page.index == onward->device->now.damaged_page;

    onward->last = page;
    if (find_home(onward, page.index) == onward->home_count &&
        (!onward->going || is_fresh(onward, page))) {
        add_home(onward, page.index);
        onward->moved |= onward->going;
        onward->damage_passed |= onward->going && onward->damage_written && !damaged;
    }
    onward->damage_written |= damaged;
    onward->damage_passed |= damaged && onward->damage_erased;
}

void onward_see(void *context, const struct sim_op *op)
{
    struct onward *onward = context;

    if (op->kind == SIM_ERASE) {
        see_erase(onward, sim_page_at(onward->device->sim, op->addr));
        return;
    }
    onward->programmed += op->len;
    if (op->addr - onward->last.addr >= onward->last.size)
        see_other_page(onward, sim_page_at(onward->device->sim, op->addr));
}

void onward_settle(struct onward *onward)
{
    onward->home_count = 0;
    onward->last.size = 0;
    onward->programmed = 0;
}

bool onward_is_capped(const struct onward *onward, uint64_t changes, bool whole_region)
{
    const struct scenario_flash *flash = &onward->device->subject->scenario->flash;

    return (changes >= flash->largest_page && changes >= LEAST_CHANGE_CAP) ||
           onward->programmed >= 2 * (uint64_t)(whole_region ? flash->size : flash->largest_page);
}

bool onward_is_done(const struct onward *onward, uint64_t changes)
{
    bool damage_waits = onward->device->now.damaged_page != NO_PAGE && !onward->damage_passed;

    return (onward->moved && !damage_waits) || onward_is_capped(onward, changes, damage_waits);
}
