/* Crafts a block of a `map` or a `queue` from a line of letters. */
#ifndef BROWNOUT_CORE_TESTS_SKETCH_H
#define BROWNOUT_CORE_TESTS_SKETCH_H

#include "any.h"

static inline void sketch_item(struct paper *paper, uint32_t number)
{
    uint8_t bytes[MOST_ITEM_LEN];
    const uint32_t key_len = any.kind == MAP ? sizeof number : 0;
    paper_write(
        paper, &(struct paper_record){DATA, &number, key_len, bytes, item_bytes(number, bytes), false});
}

/* A pad that leaves `room` bytes of the block. */
static inline void sketch_pad(struct paper *paper, uint32_t room)
{
    const uint32_t to = paper->base + paper->block_size - room;
    memset(paper->image + paper->at, (uint8_t)~paper->blank, to - paper->at);
    paper->at = to;
}

/* A digit is that item, `m` a mark and `_` a granule of pad. `!` damages the check before it. `F` fills
 * the block with a pad and a pair of marks. */
static inline void sketch(struct paper *paper, const char *letters)
{
    for (; *letters != '\0'; letters++) {
        if (*letters == 'm') {
            paper_mark(paper);
        } else if (*letters == '_') {
            sketch_pad(paper, paper->base + paper->block_size - paper->at - paper->granule);
        } else if (*letters == '!') {
            paper->image[paper->at - paper->granule] ^= 1;
        } else if (*letters == 'F') {
            sketch_pad(paper, 2 * paper_size(paper, &(struct paper_record){.kind = MARK, .len = 6}));
            paper_pair(paper);
        } else {
            sketch_item(paper, (uint32_t)(*letters - '0'));
        }
    }
}

static inline void sketch_block(struct paper *paper, uint32_t index, uint32_t sequence, uint32_t floor,
                                const char *letters)
{
    paper_open(paper, index, sequence, floor, 0);
    sketch(paper, letters);
}

/* Sets a field of two bytes, or the low half of a longer one, in the header of the pen's block. */
static inline void sketch_field(struct paper *paper, uint32_t field, uint32_t value)
{
    paper_set(paper->image + paper->base + field, 2, value);
    paper_seal(paper->image + paper->base);
}

#endif
