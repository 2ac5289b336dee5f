/* What some work cost the flash, in bytes and in time by the chip's figures. */
#ifndef HARNESS_RESULTS_COST_H
#define HARNESS_RESULTS_COST_H

#include <stdbool.h>
#include <stdint.h>

struct scenario_flash;

struct flash_cost {
    uint64_t read_bytes;
    uint64_t programmed_bytes;
    uint64_t erases;
    /* A figure that the chip lacks adds nothing here: `cost_ms` tells whether a time is known. */
    uint64_t typical_ns;
    uint64_t maximum_ns;
};

/* Which of a datasheet's two columns a time is taken from. */
enum basis { BASIS_TYPICAL, BASIS_MAXIMUM, BASIS_COUNT };

/* One erase page of a chip. */
struct page_place {
    uint32_t index;
    uint32_t run;
    uint32_t size;
    uint32_t offset; /* of the address that was asked for */
};

/* The page that holds `address`, which is in range. */
struct page_place page_at(const struct scenario_flash *flash, uint32_t address);

void cost_read(struct flash_cost *cost, const struct scenario_flash *flash, uint64_t bytes);
/* Each burst that the range touches takes the time of a whole one. */
void cost_program(struct flash_cost *cost, const struct scenario_flash *flash, uint32_t address,
                  uint32_t length);
void cost_erase(struct flash_cost *cost, const struct scenario_flash *flash, uint32_t address);

/* Adds `more`, `times` over. */
void cost_add(struct flash_cost *cost, const struct flash_cost *more, uint64_t times);
/* What a running total has gained. */
struct flash_cost cost_since(const struct flash_cost *now, const struct flash_cost *before);

bool cost_reads_timed(const struct scenario_flash *flash);
/* `ns` in milliseconds, or NAN if the chip lacks a program or erase time on that basis. */
double cost_ms(const struct scenario_flash *flash, enum basis basis, uint64_t ns);
/* By typical figures where there are any, else by the maximum ones; NAN if one is missing. */
double cost_millijoules(const struct flash_cost *cost, const struct scenario_flash *flash);

#endif
