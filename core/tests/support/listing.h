/* A store's contents as text, a line for each entry, by two ways that share no code: through the
 * store's calls, and from the bytes by docs/format.md. A keyed store's lines are sorted.
 */
#ifndef BROWNOUT_CORE_TESTS_LISTING_H
#define BROWNOUT_CORE_TESTS_LISTING_H

#include "any.h"

enum { LISTING_LINES = 256, LISTING_WIDTH = 640 };

struct listing {
    uint32_t count;
    char lines[LISTING_LINES][LISTING_WIDTH];
};

/* What the live blocks of an image hold. */
struct census {
    uint32_t blocks;
    uint32_t kinds[MORE_TOMBSTONE + 1];
    uint32_t short_records;
    uint32_t long_headers;
    uint32_t torn; /* stretches that are neither record, pad nor blank */
    uint32_t replaced;
};

/* listing.c */
void listing_add(struct listing *listing, const void *key, uint32_t key_len, const uint32_t facts[2],
                 const void *data, uint32_t len);
void listing_finish(struct listing *listing);
void listing_from_store(struct listing *listing);

/* decode.c. Fails the test at any byte that the format does not explain. */
void listing_from_paper(struct listing *listing, const struct paper *paper, struct census *census);

#endif
