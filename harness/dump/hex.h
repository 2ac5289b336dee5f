/* Intel HEX, in and out. */
#ifndef HARNESS_DUMP_HEX_H
#define HARNESS_DUMP_HEX_H

#include "harness/dump/dump.h"

/* Fills the bytes and runs of a dump that has only its path. `lines` comes from `decode_text`. */
bool hex_parse(struct dump *dump, const char *lines, struct error *error);

struct hex_image {
    const uint8_t *bytes;
    uint32_t size;
    uint32_t address;    /* the image ends at or below 4 GiB */
    uint32_t blank_unit; /* leaves out each unit of this size that is all `blank`; 0 for none */
    uint8_t blank;
};

void hex_write(struct text *out, const struct hex_image *image);

#endif
