/* A dump of flash, from a raw or an Intel HEX file: runs of bytes, each at an address. */
#ifndef HARNESS_DUMP_DUMP_H
#define HARNESS_DUMP_DUMP_H

#include "harness/base/text.h"

struct scenario_flash;

struct dump_run {
    int64_t address;
    int64_t length;
    size_t offset; /* in `bytes` */
};

/* Starts as {0}. Free it after a failure too. A raw file is one run at address 0. */
struct dump {
    const char *path;
    bool is_hex;
    struct text bytes;
    struct dump_run *runs; /* in order of address; none is empty or touches the next */
    size_t run_count;
};

/* Tells Intel HEX from raw bytes by the file's name or its first line. */
bool dump_read(struct dump *dump, const char *path, struct error *error);
/* The same from memory. It takes over `contents`. */
bool dump_parse(struct dump *dump, const char *path, struct text *contents, struct error *error);
void dump_free(struct dump *dump);

/* Whether the file's name says Intel HEX. */
bool is_hex_name(const char *path);

/* Where the dump's last byte ends. */
int64_t dump_end(const struct dump *dump);
/* Copies any range of addresses, with `blank` for the bytes that the dump lacks. */
void dump_copy(const struct dump *dump, int64_t address, size_t length, uint8_t blank, uint8_t *out);

/* Fills the empty `image` with the whole region of a scenario that has a `flash.image`. */
bool dump_load_region(const struct scenario_flash *flash, struct text *image, struct error *error);

#endif
