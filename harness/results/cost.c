#include "harness/results/cost.h"

#include "harness/scenario/scenario.h"

#include <math.h>

static uint64_t nanoseconds(double seconds)
{
    return (uint64_t)llrint(seconds * 1e9);
}

static double on_basis(struct figure figure, enum basis basis)
{
    return basis == BASIS_TYPICAL ? figure.typical : figure.max;
}

/* The figure on `basis`, or else the other one. */
static double preferring(struct figure figure, enum basis basis)
{
    const double preferred = on_basis(figure, basis);
    return preferred > 0 ? preferred : figure.typical + figure.max;
}

struct page_place page_at(const struct scenario_flash *flash, uint32_t address)
{
    struct page_place page = {0};
    for (; page.run + 1 < flash->run_count; page.run++) {
        const struct bo_page_run run = flash->runs[page.run];
        if (address / run.size < run.count)
            break;
        address -= run.count * run.size;
        page.index += run.count;
    }
    page.size = flash->runs[page.run].size;
    page.index += address / page.size;
    page.offset = address % page.size;
    return page;
}

/* A read's time is set by the bus clock, so one figure serves for both columns. */
void cost_read(struct flash_cost *cost, const struct scenario_flash *flash, uint64_t bytes)
{
    cost->read_bytes += bytes;
    if (!cost_reads_timed(flash))
        return;
    cost->typical_ns += nanoseconds((double)bytes * preferring(flash->read_time, BASIS_TYPICAL));
    cost->maximum_ns += nanoseconds((double)bytes * preferring(flash->read_time, BASIS_MAXIMUM));
}

static void add_time(struct flash_cost *cost, struct figure time, uint32_t times)
{
    cost->typical_ns += nanoseconds(time.typical) * times;
    cost->maximum_ns += nanoseconds(preferring(time, BASIS_MAXIMUM)) * times;
}

void cost_program(struct flash_cost *cost, const struct scenario_flash *flash, uint32_t address,
                  uint32_t length)
{
    if (length == 0)
        return;
    cost->programmed_bytes += length;
    add_time(cost, flash->program_time, (address % flash->burst + length - 1) / flash->burst + 1);
}

void cost_erase(struct flash_cost *cost, const struct scenario_flash *flash, uint32_t address)
{
    cost->erases++;
    add_time(cost, flash->erase_times[page_at(flash, address).run], 1);
}

void cost_add(struct flash_cost *cost, const struct flash_cost *more, uint64_t times)
{
    cost->read_bytes += more->read_bytes * times;
    cost->programmed_bytes += more->programmed_bytes * times;
    cost->erases += more->erases * times;
    cost->typical_ns += more->typical_ns * times;
    cost->maximum_ns += more->maximum_ns * times;
}

struct flash_cost cost_since(const struct flash_cost *now, const struct flash_cost *before)
{
    return (struct flash_cost){now->read_bytes - before->read_bytes,
                               now->programmed_bytes - before->programmed_bytes,
                               now->erases - before->erases, now->typical_ns - before->typical_ns,
                               now->maximum_ns - before->maximum_ns};
}

bool cost_reads_timed(const struct scenario_flash *flash)
{
    return flash->read_time.typical > 0 || flash->read_time.max > 0;
}

static bool has_write_times(const struct scenario_flash *flash,
                            double (*pick)(struct figure, enum basis), enum basis basis)
{
    for (uint32_t run = 0; run < flash->run_count; run++)
        if (pick(flash->erase_times[run], basis) <= 0)
            return false;
    return pick(flash->program_time, basis) > 0;
}

/* Where neither column is whole but the two together are, the mixture stands as the maximum. */
static bool is_timed(const struct scenario_flash *flash, enum basis basis)
{
    return has_write_times(flash, on_basis, basis) ||
           (basis == BASIS_MAXIMUM && !has_write_times(flash, on_basis, BASIS_TYPICAL) &&
            has_write_times(flash, preferring, basis));
}

double cost_ms(const struct scenario_flash *flash, enum basis basis, uint64_t ns)
{
    return is_timed(flash, basis) ? (double)ns / 1e6 : NAN;
}

double cost_millijoules(const struct flash_cost *cost, const struct scenario_flash *flash)
{
    const enum basis basis = is_timed(flash, BASIS_TYPICAL) ? BASIS_TYPICAL : BASIS_MAXIMUM;
    const double busy_ms =
        cost_ms(flash, basis, basis == BASIS_TYPICAL ? cost->typical_ns : cost->maximum_ns);
    const double reading_ms = (double)cost->read_bytes * preferring(flash->read_time, basis) * 1e3;
    const double volts = preferring(flash->voltage, BASIS_TYPICAL);
    const double amperes = preferring(flash->current, BASIS_TYPICAL);
    if (volts <= 0 || amperes <= 0)
        return NAN;
    return volts * (amperes * (busy_ms - reading_ms) +
                    preferring(flash->read_current, BASIS_TYPICAL) * reading_ms);
}
