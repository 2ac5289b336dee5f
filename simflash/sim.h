/* The chip as the harness drives it: hooks, recorded operations, checkpoints and witnesses.
 *
 * One cut of a trace walk reads:
 *
 *     sim_checkpoint(sim);
 *     sim_tear(sim, &op, tear, k, seed);    // also seeds the reads of weak bits
 *     bo_sim_power_on(sim);                 // and again at each reboot
 *     ...recover and check...
 *     sim_rollback(sim);
 *
 * and `sim_apply(sim, &op)` then advances. A live cut (`bo_sim_cut`) with the same tear, byte and seed
 * leaves the same chip, and the same later draws.
 */
#ifndef SIMFLASH_SIM_H
#define SIMFLASH_SIM_H

#include <brownout/simflash.h>
#include <stddef.h>

enum { SIM_TEAR_COUNT = BO_TEAR_UNSTABLE + 1 };

enum sim_op_kind { SIM_READ, SIM_PROGRAM, SIM_ERASE };

struct sim_op {
    enum sim_op_kind kind;
    uint32_t addr;
    uint32_t len;        /* an erase: the page's size */
    const uint8_t *data; /* a program's bytes; in a hook, valid only during the call */
};

/* Back to a new chip: blank, no wear, zero counters, no checkpoints. Hooks stay. */
void sim_reset(struct bo_sim *sim);

/* ---- Pages ---- */

struct sim_page {
    uint32_t index;
    uint32_t addr;
    uint32_t size;
};

/* The page that holds `addr`, which must be in range. */
struct sim_page sim_page_at(const struct bo_sim *sim, uint32_t addr);

/* ---- Hooks ---- */

/* Each is optional, and each may leave by longjmp: the chip is consistent whenever one is called. */
struct sim_hooks {
    void *ctx;
    /* Before each legal program and erase that comes through `bo_flash`, one about to be torn too.
     * A program of no bytes is no operation. The hook may arm a fault, with `operation` 0 for this one.
     */
    void (*write)(void *ctx, const struct sim_op *op);
    /* After each legal read, with its status. Slows reads: to meter them, use `bo_sim_counters`. */
    void (*read)(void *ctx, const struct sim_op *op, int status);
    /* A broken rule. If this returns, the call gets BO_INVALID and changes nothing. */
    void (*rule)(void *ctx, const struct sim_op *op, const char *message);
    /* An armed fault has just torn `op`. If this returns, the call gets BO_IO. */
    void (*fault)(void *ctx, const struct sim_op *op, bool power_lost);
    /* The budget is spent. If this returns, the call gets BO_IO. */
    void (*budget)(void *ctx);
};

/* Copies `hooks`; NULL removes them all. */
void sim_set_hooks(struct bo_sim *sim, const struct sim_hooks *hooks);

#define SIM_NO_BUDGET UINT64_MAX
/* Allows `calls` more calls through `bo_flash`, reads included. */
void sim_set_budget(struct bo_sim *sim, uint64_t calls);

/* ---- Recorded operations: legal programs and erases. No hooks, counters, budget or rules ---- */

/* How many cuts a tear has in `op`: 1 for `whole`, 0 for `zeroing` in a program, else its length. */
uint32_t sim_tear_cuts(enum bo_tear tear, const struct sim_op *op);

void sim_apply(struct bo_sim *sim, const struct sim_op *op);
/* Leaves `op` torn at `byte` < `op->len`, and seeds later draws. False if the chip is unchanged. */
bool sim_tear(struct bo_sim *sim, const struct sim_op *op, enum bo_tear tear, uint32_t byte,
              uint64_t seed);
/* Seeds the draws of weak bits, for a cut that tears nothing. */
void sim_seed(struct bo_sim *sim, uint64_t seed);
/* Bit rot: flips one bit, chosen by `seed`, in a unit that is not blank. False on a blank chip. */
bool sim_rot(struct bo_sim *sim, uint64_t seed, uint32_t *addr, uint8_t *mask);

/* ---- Checkpoints ---- */

/* Checkpoints nest. Each costs what is touched under it, and at most a few copies of those pages.
 * Running out of memory for one aborts. */
void sim_checkpoint(struct bo_sim *sim);
/* Returns to the newest checkpoint and drops it: bytes, wear, write counts, weak bits, ECC and the
 * draws. The power is on and no fault is armed. Counters and the budget run on. */
void sim_rollback(struct bo_sim *sim);

/* ---- Looking without touching ---- */

struct sim_cell {
    uint8_t value;  /* weak bits shown as erased */
    uint8_t weak;   /* mask */
    uint8_t writes; /* of its unit; counted only where the chip has a limit */
};

struct sim_cell sim_peek(const struct bo_sim *sim, uint32_t addr);

/* ---- Witnesses: proof that two cuts of one operation end alike ----
 *
 *     if (!sim_witness_predicts(witness, sim, &op, tear, k, seed)) {
 *         sim_tear(sim, &op, tear, k, seed);
 *         sim_witness_begin(witness, sim, &op);
 *         ...recover and check...
 *         sim_witness_end(witness, sim);
 *     }
 *
 * A witness keeps the torn range, and which of its units were then read or programmed before their page
 * was erased. It covers another tear of the same operation, on the same chip state, that agrees on all
 * those units. It covers nothing if a weak bit was drawn, or if `mapped` may have been read. All else
 * that steers the checks (their changes, deeper cuts' seeds) is the caller's to keep equal.
 * Witnesses may be open together, one for each depth; end them newest first.
 */
struct sim_witness;

struct sim_witness *sim_witness_create(void); /* covers nothing yet; NULL without memory */
void sim_witness_destroy(struct sim_witness *witness);
void sim_witness_begin(struct sim_witness *witness, struct bo_sim *sim, const struct sim_op *op);
void sim_witness_end(struct sim_witness *witness, struct bo_sim *sim);
/* Whether it covers the chip as `sim_tear` would leave it. Costs only the units that were used. */
bool sim_witness_predicts(const struct sim_witness *witness, const struct bo_sim *sim,
                          const struct sim_op *op, enum bo_tear tear, uint32_t byte, uint64_t seed);

/* Where `mapped` is not NULL, a witness must assume that every byte was read, so it covers only an
 * identical chip. This call lifts that until the store really touches `mapped`: it points `mapped` at
 * protected memory, and the first access faults, is noted, and goes on unharmed. Call it before the
 * first boot, as a store may keep the pointer, in the process that runs the cuts and after any other
 * SIGSEGV handler is installed (other faults are passed on to that one). Calling it again sets a sprung
 * trap anew, at the cost of a copy of the chip. One chip in a process at a time; not under a debugger.
 * `bo_sim_image` moves when the trap springs. */
void sim_trap_mapped(struct bo_sim *sim);
/* Whether `mapped` may have been read: there is no trap, or it has sprung. */
bool sim_mapped_in_use(const struct bo_sim *sim);

#endif
