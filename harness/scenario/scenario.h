/* A scenario, read and checked: one file, or one cell of a file's matrix.
 *
 * 1. Every default is filled in and every path resolved. What is left to check needs the store: that it
 *    loads, knows its options and has the workload's verbs. The positions here are for those errors.
 * 2. Everything a scenario points to lives until `scenario_list_free`.
 */
#ifndef HARNESS_SCENARIO_SCENARIO_H
#define HARNESS_SCENARIO_SCENARIO_H

#include "harness/base/text.h"
#include "harness/workload/workload.h"

#include <brownout/flash.h>

/* A figure from a datasheet, in seconds, amperes or volts. 0 means unknown. */
struct figure {
    double typical;
    double max;
};

/* The keys of `flash` that a chip's `second_hand` may name. */
enum chip_fact {
    FACT_MAX_WRITES,
    FACT_ZERO_OVERWRITE,
    FACT_ECC,
    FACT_ENDURANCE,
    FACT_PROGRAM_TIME,
    FACT_ERASE_TIME,
    FACT_READ_TIME,
    FACT_CURRENT,
    FACT_READ_CURRENT,
    FACT_VOLTAGE,
    FACT_COUNT
};
extern const char *const chip_fact_names[FACT_COUNT + 1];

struct scenario_flash {
    struct position position;
    const char *chip;    /* the profile's name, or NULL */
    const char *summary; /* or NULL */
    const char *source;  /* of the figures, or NULL */

    const struct bo_page_run *runs;
    const struct figure *erase_times; /* of one page, for each run */
    uint32_t run_count;
    uint32_t pages; /* in all runs */
    uint32_t size;  /* of the region, in bytes */
    uint32_t largest_page;
    uint32_t write_unit;
    uint32_t burst;
    uint8_t max_writes; /* 0 means no limit */
    uint8_t erased_value;
    bool zero_overwrite; /* all zeros may be programmed over a unit that is past `max_writes` */
    bool ecc;
    bool reprogram_firms;
    uint32_t endurance; /* erases of a page; 0 means unknown */

    struct figure program_time; /* of one burst */
    struct figure read_time;    /* of one byte */
    struct figure current;      /* while it programs or erases */
    struct figure read_current;
    struct figure voltage;
    uint32_t second_hand; /* 1 << FACT_...; a key that the scenario overrides loses its mark */

    const char *image; /* path of a dump to start from, which exists; or NULL */
    struct position image_position;
    bool has_image_at;
    uint32_t image_at; /* where the region starts in the dump */
    bool wear_out;     /* pages fail past `endurance`, which is then known */
    uint32_t bit_rot;  /* stored bits to flip, in all; 0 for none */
};

/* A switch arrives as "true" or "false", and a whole number in decimal, however they were spelt. */
struct store_option {
    const char *name;
    const char *value;
    const char *spelling;     /* of the value, as written */
    struct position position; /* of the name */
    struct position value_position;
};

/* The built-in stores, then NULL. */
extern const char *const store_kinds[];

struct scenario_store {
    struct position position; /* of the kind or the plug-in's path */
    const char *kind;         /* one of `store_kinds`, or NULL */
    const char *plugin;       /* a path with a slash in it, where `kind` is NULL */
    const struct store_option *options;
    size_t option_count;
    bool overwrites; /* `keeps` is given */
    uint32_t keeps;
    struct position keeps_position;
    bool fills;
};

enum tear {
    TEAR_WHOLE,
    TEAR_PREFIX,
    TEAR_BITS,
    TEAR_REVERSE,
    TEAR_SCATTER,
    TEAR_ZEROING,
    TEAR_UNSTABLE,
    TEAR_COUNT
};
extern const char *const tear_names[TEAR_COUNT + 1];

#define DEFAULT_TEARS (((1U << TEAR_COUNT) - 1) & ~(1U << TEAR_WHOLE | 1U << TEAR_UNSTABLE))
#define AFTER_AUTO UINT32_MAX

struct scenario_cuts {
    struct position position;
    bool none;      /* `cuts: none`; then depth and soak are 0, and errors is false */
    uint32_t tears; /* 1 << TEAR_...; never 0 */
    uint32_t depth;
    uint32_t after; /* or AFTER_AUTO */
    uint64_t soak;
    bool errors;
    /* `sample: 50000` or `sample: 5%`. At most one is set; with neither, every cut is made. */
    uint64_t sample_cuts;
    double sample_share; /* above 0, at most 1 */
};

/* From `duty`, or else from the times in a recording. */
struct scenario_duty {
    double changes_per_day; /* 0 where there is no duty */
    double boots_per_day;   /* beyond the workload's own reboots */
};

enum limit {
    LIMIT_MIN_YEARS,
    LIMIT_MIN_CHANGES_PER_ERASE, /* of the most worn page */
    LIMIT_MAX_WEAR_SPREAD,       /* erases of the most worn page, over the mean */
    LIMIT_MAX_WRITE_AMPLIFICATION,
    LIMIT_MAX_ERASE_AMPLIFICATION,
    LIMIT_MAX_STALL,      /* seconds */
    LIMIT_MAX_MOUNT_TIME, /* seconds */
    LIMIT_COUNT
};
/* The keys under `expect`. */
extern const char *const limit_names[LIMIT_COUNT + 1];
bool limit_is_time(enum limit limit);

enum violation {
    VIOLATION_LOST,
    VIOLATION_CORRUPT,
    VIOLATION_FLIP,
    VIOLATION_UNMOUNTABLE,
    VIOLATION_STUCK,
    VIOLATION_RULE,
    VIOLATION_HANG,
    VIOLATION_CRASH,
    VIOLATION_COUNT
};
extern const char *const violation_names[VIOLATION_COUNT + 1];

struct scenario_expect {
    struct scenario_limit {
        bool given;
        double value;
        struct position position;
    } limits[LIMIT_COUNT];
    /* 1 << VIOLATION_..., from `violation: KIND` or a list of kinds: each must be seen. */
    uint32_t violations;
};

/* Where a cell stands on one axis of its matrix. */
struct axis_value {
    const char *axis;  /* as in "flash.pages" */
    const char *label; /* as in "8" */
};

struct scenario {
    const char *name;      /* as in "settings", or "settings[flash.pages=8,store.kind=map]" */
    const char *base_name; /* without the cell */
    const char *path;      /* as the user gave it */
    const char *text;      /* the whole file, in UTF-8 */
    /* Of everything that decides the results, the contents of recordings and the image included; not
     * of names, paths or spelling, nor of the store's code. */
    uint64_t fingerprint;

    const struct axis_value *axes;
    size_t axis_count;
    /* Each is KEY.PATH=VALUE. Given to `--set` with `path`, they yield this scenario alone: the user's
     * own, then a matrix.AXIS=LABEL for each axis. */
    const char *const *sets;
    size_t set_count;

    struct scenario_flash flash;
    struct scenario_store store;
    struct workload workload;
    /* `workload.until: worn_out`: repeat the workload until a page has had `flash.endurance` erases.
     * The endurance is then known, and `cuts.none` is set. */
    bool until_worn_out;
    struct scenario_cuts cuts;
    struct scenario_duty duty;
    struct scenario_expect expect;
};

/* The arguments of `--set`, in order. */
struct overrides {
    const char *const *items;
    size_t count;
};

/* Starts as {0}. Free it after a failure too. */
struct scenario_list {
    struct scenario **items;
    size_t count;
    size_t capacity;
    struct arena arena;
};

/* Adds every cell of a file, or of every scenario in a folder tree, in order of path. */
bool scenario_load(struct scenario_list *list, const char *path, struct overrides overrides,
                   struct error *error);
/* The same into an empty list, for a command that takes just one cell. */
bool scenario_load_one(struct scenario_list *list, const char *path, struct overrides overrides,
                       struct error *error);
/* The same for each of a command's arguments. A file named twice is taken once, and where two files
 * share a name, each gets its path in the name, so that the names in the list are distinct. */
bool scenario_load_all(struct scenario_list *list, const char *const *paths, size_t count,
                       struct overrides overrides, struct error *error);
/* The same from memory, as if `bytes` were the contents of `path`. */
bool scenario_parse(struct scenario_list *list, const char *path, const char *bytes, size_t length,
                    struct overrides overrides, struct error *error);
void scenario_list_free(struct scenario_list *list);

/* Adds to `out` a YAML file, to be saved as `path`, that stands alone: `scenario` with no matrix, and
 * with exactly `changes` as its workload. To alter the name, cuts or expectations, pass a copy of the
 * struct with those altered. */
void scenario_write(struct text *out, const struct scenario *scenario, const struct change *changes,
                    size_t count, const char *path);

/* A flash with no scenario around it, for commands that take a chip: a profile's name, or the path of a
 * chip file, or NULL; `overrides` such as "flash.pages=8" apply to it. */
bool scenario_flash_load(struct scenario_flash *flash, struct arena *arena, const char *chip,
                         struct overrides overrides, struct error *error);

/* A length of time as scenarios spell it, such as "10m", "90 s" or "1.5h". A bare number is seconds. */
bool parse_duration(const char *text, double *seconds);

#endif
