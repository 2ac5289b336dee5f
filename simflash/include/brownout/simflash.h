/* A NOR chip in memory, for unit tests of code that writes to flash. It enforces the chip's rules,
 * counts wear, and loses power at any byte of any operation:
 *
 *     struct bo_sim *sim = bo_sim_create_chip("nrf52840", 4);
 *     bo_sim_cut(sim, (struct bo_sim_fault){.operation = 2, .byte = 5, .tear = BO_TEAR_BITS});
 *     my_save(bo_sim_flash(sim));       // its third write is torn, and all later calls fail
 *     bo_sim_power_on(sim);
 *     my_load(bo_sim_flash(sim));
 *
 * The same calls with the same seeds give the same bytes on any machine. Chips share no state.
 */
#ifndef BROWNOUT_SIMFLASH_H
#define BROWNOUT_SIMFLASH_H

#include <brownout/flash.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

struct bo_sim;

/* What is left of an operation that is cut at byte k. */
enum bo_tear {
    BO_TEAR_WHOLE,   /* nothing */
    BO_TEAR_PREFIX,  /* the first k bytes */
    BO_TEAR_BITS,    /* the first k bytes, and some bits of byte k */
    BO_TEAR_REVERSE, /* the burst, or the page, done from its far end */
    BO_TEAR_SCATTER, /* bits all over the burst or the page; more of them as k grows */
    BO_TEAR_ZEROING, /* an erase: k bytes fully programmed, from either end. A program: nothing */
    BO_TEAR_UNSTABLE /* a program: byte k reads at random. An erase: a blank page with weak bits */
};

/* Apart from the pages, a field left at zero gets the common case. */
struct bo_sim_config {
    const struct bo_page_run *runs; /* copied; each size is a multiple of `write_unit` */
    uint32_t run_count;
    uint32_t write_unit;   /* bytes, a power of two; 0 means 1 */
    uint32_t burst;        /* bytes programmed at once, a multiple of `write_unit`; 0 means one unit */
    uint32_t endurance;    /* erases that a page is rated for; 0 means unknown */
    uint64_t seed;         /* picks the bits that wear out */
    uint8_t max_writes;    /* programs of one unit between erases; 0 means no limit */
    bool zero_overwrite;   /* programming every bit of a unit is allowed even past `max_writes` */
    bool erases_to_zero;   /* blank flash reads 0x00, not 0xFF */
    bool ecc;              /* a torn unit reads as BO_ECC, and `mapped` is NULL */
    bool weak_until_erase; /* programming a weak bit again does not cure it */
    bool wear_out;         /* pages past `endurance` silently fail to erase or program some bits */
};

/* Where and how an operation goes wrong. */
struct bo_sim_fault {
    uint64_t operation; /* programs and erases that complete first, counted from now */
    uint32_t byte;      /* k; taken modulo the operation's length */
    enum bo_tear tear;
    uint64_t seed; /* for the tear's random bits, and for later reads of weak ones */
};

/* Totals since the chip was created. A torn operation counts in full, a refused one not at all. */
struct bo_sim_counters {
    uint64_t reads;
    uint64_t read_bytes;
    uint64_t programs;
    uint64_t programmed_bytes;
    uint64_t erases;
    uint64_t erased_bytes;
};

/* A blank chip with the power on. NULL if the config is impossible or over 2 GiB, or without memory. */
struct bo_sim *bo_sim_create(const struct bo_sim_config *config);
/* The first `pages` pages of a built-in profile, such as "stm32l476". NULL for an unknown name. */
struct bo_sim *bo_sim_create_chip(const char *name, uint32_t pages);
/* Frees the chip, with its flash and its image. */
void bo_sim_destroy(struct bo_sim *sim);

/* What the code under test is given. Valid until the chip is destroyed. */
const struct bo_flash *bo_sim_flash(const struct bo_sim *sim);

/* Arms a power cut. The torn operation and every call after it return BO_IO, until `bo_sim_power_on`.
 * One fault is armed at a time: this replaces an earlier one. */
void bo_sim_cut(struct bo_sim *sim, struct bo_sim_fault fault);
/* Arms a driver error: the operation is torn and returns BO_IO, and the power stays on. */
void bo_sim_fail(struct bo_sim *sim, struct bo_sim_fault fault);
/* The length of the operation that the last armed fault tore, or 0 if it has not struck. */
uint32_t bo_sim_struck(const struct bo_sim *sim);
/* A boot: restores the power, disarms any fault, and draws the weak bits that `mapped` shows. */
void bo_sim_power_on(struct bo_sim *sim);
/* Bit rot: flips the bits of `mask` in one stored byte. BO_INVALID if `addr` is out of range. */
int bo_sim_flip(struct bo_sim *sim, uint32_t addr, uint8_t mask);

/* The bytes in all its pages. */
uint32_t bo_sim_size(const struct bo_sim *sim);
/* The stored bytes, `bo_sim_size` of them, whatever the power and ECC say. */
const uint8_t *bo_sim_image(const struct bo_sim *sim);
/* Replaces the contents with a dump; the rest of the chip is left blank, and wear stays. A unit that
 * is not blank counts as programmed once. BO_INVALID if the dump is larger than the chip. */
int bo_sim_load(struct bo_sim *sim, const void *image, uint32_t len);

/* Erases of page number `page`, torn ones included; 0 for a page that the chip lacks. */
uint32_t bo_sim_wear(const struct bo_sim *sim, uint32_t page);
/* Stays current, at one address, until the chip is destroyed. */
const struct bo_sim_counters *bo_sim_counters(const struct bo_sim *sim);
/* Why the latest refused call was refused (misaligned, out of range, past `max_writes`), or NULL. */
const char *bo_sim_violation(const struct bo_sim *sim);

#ifdef __cplusplus
}
#endif

#endif
