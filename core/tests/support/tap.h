/* A layer on the rig's driver that lists the writes, and makes chosen writes and reads go wrong. For
 * sequences of events that random faults would hardly ever produce. The chip must have equal pages.
 */
#ifndef BROWNOUT_CORE_TESTS_TAP_H
#define BROWNOUT_CORE_TESTS_TAP_H

#include "rig.h"

enum { TAP_MOST_WRITES = 2048, TAP_FOR_EVER = 1000000 };

/* How a wrong read is wrong. */
enum misread { FLIPPED, LOOKS_BLANK, UNCORRECTABLE };

struct tap_write {
    uint32_t addr;
    uint32_t len; /* 0 for an erase */
};

/* Four bytes whose reads are numbered from 0. Those from `from` up to `to` are the sound ones, or with
 * `mostly_sound` the wrong ones. Erasing the page cures them. */
struct weak {
    uint32_t at; /* 0 for none */
    enum misread how;
    uint32_t from;
    uint32_t to;
    bool mostly_sound;
    uint32_t reads;
};

struct tap {
    /* A letter for each program or erase, once `skip` have passed: `.` works, `x` does nothing and
     * returns BO_IO, `L` lands and returns BO_IO, `r` lands and the next read fails. */
    const char *script;
    uint32_t skip;
    uint32_t failing_erases[MOST_BLOCKS]; /* of each page; they do nothing and return BO_IO */
    struct weak weak;
    bool dead_bus; /* every read fails */
    uint32_t failed_reads;
    uint32_t count;
    struct tap_write writes[TAP_MOST_WRITES]; /* one more fails the test */
};

extern struct tap tap;

/* Like `rig_open`. */
void tap_open(const struct chip *chip);
void tap_open_pages(uint32_t count, uint32_t size);

#endif
