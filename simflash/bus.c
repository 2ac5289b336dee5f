/* The calls that a store makes: power, budget, rules, counters and armed faults, in that order. */
#include "simflash/state.h"

#include <inttypes.h>
#include <stdio.h>

void sim_route(struct bo_sim *sim)
{
    if (!sim->powered || sim->hooks.read)
        sim->detour = (struct span){0, sim->all.len};
    else
        sim->detour = span_join(sim->state.trouble, sim_witness_span(sim));
}

static bool may_call(struct bo_sim *sim)
{
    if (!sim->powered)
        return false;
    if (sim->budget == 0) {
        if (sim->hooks.budget)
            sim->hooks.budget(sim->hooks.ctx);
        return false;
    }
    sim->budget--;
    return true;
}

/* `why` completes the sentence, and takes `first` and `second` as its numbers. */
static int refuse(struct bo_sim *sim, const struct sim_op *op, const char *why, uint32_t first,
                  uint32_t second)
{
    char cause[96];
    snprintf(cause, sizeof cause, why, first, second);
    if (op->kind == SIM_ERASE)
        snprintf(sim->violation, sizeof sim->violation, "erase at 0x%" PRIx32 " %s", op->addr, cause);
    else
        snprintf(sim->violation, sizeof sim->violation, "%s of %" PRIu32 " byte%s at 0x%" PRIx32 " %s",
                 op->kind == SIM_READ ? "read" : "program", op->len, op->len == 1 ? "" : "s", op->addr,
                 cause);
    if (sim->hooks.rule)
        sim->hooks.rule(sim->hooks.ctx, op, sim->violation);
    return BO_INVALID;
}

static int refuse_range(struct bo_sim *sim, const struct sim_op *op)
{
    return refuse(sim, op, "is out of range: the flash ends at 0x%" PRIx32, sim->all.len, 0);
}

static bool in_range(const struct bo_sim *sim, uint32_t addr, uint32_t len)
{
    return (uint64_t)addr + len <= sim->all.len;
}

/* Stores mostly read a field at a time. A fixed size is one move, where the library's copy takes a
 * call, and may leave overlapping pieces that stall the store's next load. */
static inline void copy_out(void *buf, const uint8_t *bytes, uint32_t len)
{
    if (len == 4)
        memcpy(buf, bytes, 4);
    else if (len == 2)
        memcpy(buf, bytes, 2);
    else if (len == 1)
        memcpy(buf, bytes, 1);
    else
        memcpy(buf, bytes, len);
}

/* False only if the read is sure to give the stored bytes. */
static inline bool may_be_troubled(const struct bo_sim *sim, uint32_t addr, uint32_t len)
{
    return len > sizeof(uint64_t) ||
           word_load(sim->physics.ecc ? sim->all.marks + (addr >> sim->physics.unit_shift)
                                      : sim->all.weak + addr) != 0;
}

__attribute__((noinline)) static int read_with_care(struct bo_sim *sim, uint32_t addr, void *buf,
                                                    uint32_t len)
{
    const struct sim_op op = {SIM_READ, addr, len, buf};
    if (!may_call(sim))
        return BO_IO;
    if (!in_range(sim, addr, len))
        return refuse_range(sim, &op);
    sim->counters.reads++;
    sim->counters.read_bytes += len;
    if (len == 0)
        return BO_OK;
    if (sim->witness)
        sim_witness_note_use(sim, span_of_op(&op));
    copy_out(buf, sim->all.bytes + addr, len);
    const int status =
        may_be_troubled(sim, addr, len) ? sim_read_troubled(sim, span_of_op(&op), buf) : BO_OK;
    if (sim->hooks.read)
        sim->hooks.read(sim->hooks.ctx, &op, status);
    return status;
}

static int bus_read(void *ctx, uint32_t addr, void *buf, uint32_t len)
{
    struct bo_sim *sim = ctx;
    if (!in_range(sim, addr, len) || (addr < sim->detour.end && addr + len > sim->detour.start) ||
        sim->budget == 0 || len == 0)
        return read_with_care(sim, addr, buf, len);
    sim->budget--;
    sim->counters.reads++;
    sim->counters.read_bytes += len;
    copy_out(buf, sim->all.bytes + addr, len);
    return BO_OK;
}

/* Carries out a legal program or erase, unless the armed fault is due. */
static int perform(struct bo_sim *sim, const struct sim_op *op)
{
    if (sim->hooks.write)
        sim->hooks.write(sim->hooks.ctx, op);
    if (op->kind == SIM_PROGRAM) {
        sim->counters.programs++;
        sim->counters.programmed_bytes += op->len;
    } else {
        sim->counters.erases++;
        sim->counters.erased_bytes += op->len;
    }
    if (sim->armed == ARMED_NOTHING || sim->fault.operation-- > 0) {
        sim_apply(sim, op);
        return BO_OK;
    }
    sim->powered = sim->armed == ARMED_ERROR;
    sim->armed = ARMED_NOTHING;
    sim->struck = op->len;
    sim_tear(sim, op, sim->fault.tear, sim->fault.byte % op->len, sim->fault.seed);
    sim_route(sim);
    if (sim->hooks.fault)
        sim->hooks.fault(sim->hooks.ctx, op, !sim->powered);
    return BO_IO;
}

/* The offset of the first unit that has had all its writes, or the program's length. */
static uint32_t find_spent_unit(const struct bo_sim *sim, const struct sim_op *op)
{
    const struct physics *physics = &sim->physics;
    /* Nearly always no unit has been written at all. Eight counts are tested at once; a written unit
     * just past the program only costs the closer look. */
    const uint8_t *writes = sim->all.writes + (op->addr >> physics->unit_shift);
    uint64_t written = 0;
    for (uint32_t i = 0; physics->counts_writes && i < op->len >> physics->unit_shift; i += 8)
        written |= word_load(writes + i);
    for (uint32_t at = 0; written && at < op->len; at += physics->unit)
        if (sim->all.writes[(op->addr + at) >> physics->unit_shift] >= sim->config.max_writes &&
            !(sim->config.zero_overwrite &&
              bytes_are(op->data + at, physics->unit, (uint8_t)~physics->erased)))
            return at;
    return op->len;
}

static int bus_program(void *ctx, uint32_t addr, const void *buf, uint32_t len)
{
    struct bo_sim *sim = ctx;
    const struct sim_op op = {SIM_PROGRAM, addr, len, buf};
    if (!may_call(sim))
        return BO_IO;
    if (!in_range(sim, addr, len))
        return refuse_range(sim, &op);
    if ((addr | len) & (sim->physics.unit - 1))
        return refuse(sim, &op, "is misaligned: the write unit is %" PRIu32 " bytes", sim->physics.unit,
                      0);
    if (len == 0)
        return BO_OK;
    if ((uintptr_t)buf - (uintptr_t)sim->decoy < sim->all.len)
        sim_trap_check(sim, buf);
    const uint32_t spent = find_spent_unit(sim, &op);
    if (spent < len) {
        sim_witness_note_use(sim, span_of_op(&op));
        return refuse(sim, &op,
                      "is past max_writes: the unit at 0x%" PRIx32 " takes %" PRIu32 " between erases",
                      addr + spent, sim->config.max_writes);
    }
    return perform(sim, &op);
}

static int bus_erase(void *ctx, uint32_t addr)
{
    struct bo_sim *sim = ctx;
    struct sim_op op = {SIM_ERASE, addr, 0, NULL};
    if (!may_call(sim))
        return BO_IO;
    if (!in_range(sim, addr, 1))
        return refuse_range(sim, &op);
    const struct sim_page page = sim_page_at(sim, addr);
    op.len = page.size;
    if (page.addr != addr)
        return refuse(sim, &op, "is misaligned: its page starts at 0x%" PRIx32, page.addr, 0);
    return perform(sim, &op);
}

void sim_connect(struct bo_sim *sim)
{
    sim->flash = (struct bo_flash){
        .ctx = sim,
        .read = bus_read,
        .program = bus_program,
        .erase = bus_erase,
        .runs = sim->runs,
        .run_count = sim->config.run_count,
        .write_unit = sim->physics.unit,
        .max_writes = sim->config.max_writes,
        .erased_value = sim->physics.erased,
        .mapped = sim->physics.ecc ? NULL : sim->all.bytes,
        .burst = sim->physics.burst,
    };
}

void bo_sim_cut(struct bo_sim *sim, struct bo_sim_fault fault)
{
    sim->armed = ARMED_CUT;
    sim->fault = fault;
    sim->struck = 0;
}

void bo_sim_fail(struct bo_sim *sim, struct bo_sim_fault fault)
{
    bo_sim_cut(sim, fault);
    sim->armed = ARMED_ERROR;
}

uint32_t bo_sim_struck(const struct bo_sim *sim)
{
    return sim->struck;
}

void bo_sim_power_on(struct bo_sim *sim)
{
    sim->powered = true;
    sim->armed = ARMED_NOTHING;
    sim_route(sim);
    sim_draw_mapped(sim);
}

void sim_set_hooks(struct bo_sim *sim, const struct sim_hooks *hooks)
{
    sim->hooks = hooks ? *hooks : (struct sim_hooks){0};
    sim_route(sim);
}

void sim_set_budget(struct bo_sim *sim, uint64_t calls)
{
    sim->budget = calls;
}
