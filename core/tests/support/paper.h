/* The flash format as docs/format.md puts it on paper. Shares no code with the stores, so that tests
 * can craft flash for them and check what they wrote.
 */
#ifndef BROWNOUT_CORE_TESTS_PAPER_H
#define BROWNOUT_CORE_TESTS_PAPER_H

#include <stdbool.h>
#include <stdint.h>

enum { PAPER_HEADER = 48, PAPER_SHORT_LIMIT = 64 };
enum paper_kind { DATA = 1, TOMBSTONE, MARK, STATE, MORE_DATA, MORE_TOMBSTONE };

/* Where a header's fields are. */
enum paper_field {
    AT_VERSION = 2,
    AT_STORE = 3,
    AT_MAGIC = 4,
    AT_SIZE = 8,
    AT_BLOCKS = 10,
    AT_GRANULE = 12,
    AT_USER_VERSION = 13,
    AT_REPLACED = 14,
    AT_SEQUENCE = 16,
    AT_ERASES = 20,
    AT_COUNTER = 24,
    AT_FLOOR = 28,
    AT_FLOOR_OFFSET = 32,
    AT_RETIRED = 34,
    AT_CHECK = 44
};

/* A region of equal blocks, and a pen in one of them. */
struct paper {
    uint8_t *image;
    uint32_t blocks;
    uint32_t block_size;
    uint32_t granule;
    uint8_t blank;
    uint8_t store;

    uint32_t base;
    uint32_t sequence;
    uint32_t at;
    uint32_t last_at; /* of the last record that is no mark, and its check */
    uint32_t last_check;
};

struct paper_record {
    enum paper_kind kind;
    const void *key;
    uint32_t key_len;
    const void *value;
    uint32_t len;
    bool is_short;
};

uint32_t paper_crc(uint32_t crc, const void *data, uint32_t len);
uint32_t paper_get(const uint8_t *bytes, uint32_t len);
void paper_set(uint8_t *bytes, uint32_t len, uint32_t value);
uint32_t paper_align(const struct paper *paper, uint32_t n);

/* Gives a header the check that its bytes call for. */
void paper_seal(uint8_t *header);
/* Erases a block, writes its header, and puts the pen behind that. */
void paper_open(struct paper *paper, uint32_t index, uint32_t sequence, uint32_t floor,
                uint32_t counter);
/* Bytes that a record takes. */
uint32_t paper_size(const struct paper *paper, const struct paper_record *record);
void paper_write(struct paper *paper, const struct paper_record *record);
/* A mark that accepts the last record. */
void paper_mark(struct paper *paper);
void paper_pair(struct paper *paper);

#endif
