/* The words that scenarios, results and messages share. */
#include "harness/scenario/scenario.h"

const char *const chip_fact_names[FACT_COUNT + 1] = {
    "max_writes", "zero_overwrite", "ecc",     "endurance", "program_time", "erase_time", "read_time",
    "current",    "read_current",   "voltage", NULL};

const char *const store_kinds[] = {"map", "queue", "fcb", "records", "fdb", "spill", NULL};

const char *const tear_names[TEAR_COUNT + 1] = {"whole",   "prefix",  "bits",     "reverse",
                                                "scatter", "zeroing", "unstable", NULL};

const char *const limit_names[LIMIT_COUNT + 1] = {"min_years",
                                                  "min_changes_per_erase",
                                                  "max_wear_spread",
                                                  "max_write_amplification",
                                                  "max_erase_amplification",
                                                  "max_stall",
                                                  "max_mount_time",
                                                  NULL};

const char *const violation_names[VIOLATION_COUNT + 1] = {
    "lost", "corrupt", "flip", "unmountable", "stuck", "rule", "hang", "crash", NULL};

bool limit_is_time(enum limit limit)
{
    return limit == LIMIT_MAX_STALL || limit == LIMIT_MAX_MOUNT_TIME;
}
