/* Block headers, and the set of live blocks that the head's header describes.
 *
 * 1. A block is live if its sequence number lies between the floor and the head's, and the head names
 *    it neither as replaced nor as retired. Any other block is free, whatever it holds.
 * 2. The replaced block is the next to be opened, since the next header will no longer name it.
 */
#include "log.h"

/* Corrects one wrong bit. */
bool bo_header_at(struct bo_log *log, uint32_t addr, struct bo_header *header)
{
    if (!bo_fetch(log, addr, header, sizeof *header)) {
        return false;
    }
    const uint32_t wrong = header->magic ^ (uint32_t)BO_MAGIC;
    if ((wrong & (wrong - 1)) != 0) {
        return false;
    }
    uint8_t *bytes = (uint8_t *)header;
    for (uint32_t bit = 0; bo_crc(log, 0, header, offsetof(struct bo_header, check)) != header->check;
         bit++) {
        if (bit == 8 * sizeof *header) {
            return false;
        }
        /* Flips this bit, and puts the one before it back. */
        bytes[bit / 8] ^= (uint8_t)(3U << bit % 8 >> 1);
        if (bit % 8 == 0 && bit > 0) {
            bytes[bit / 8 - 1] ^= 0x80;
        }
    }
    return true;
}

bool bo_read_header(struct bo_log *log, uint32_t index, struct bo_header *header)
{
    return bo_header_at(log, bo_block_base(log, index), header);
}

/* 0 if the block has no valid header. */
uint32_t bo_block_seq(struct bo_log *log, uint32_t index)
{
    struct bo_header header;
    if (log->config.page_states != NULL && index < log->config.cached_blocks) {
        return log->config.page_states[index];
    }
    return bo_read_header(log, index, &header) ? header.seq : 0;
}

void bo_cache_block(struct bo_log *log, uint32_t index, uint32_t seq)
{
    const struct bo_config *config = &log->config;
    if (index < config->cached_blocks) {
        if (config->page_states != NULL) {
            config->page_states[index] = seq;
        }
        if (config->page_pointers != NULL) {
            config->page_pointers[index] = 0;
        }
    }
}

bool bo_is_retired(const struct bo_log *log, uint32_t index)
{
    for (uint32_t i = 0; i < BO_RETIRED_SLOTS; i++) {
        if (log->header.retired[i] == index + 1) {
            return true;
        }
    }
    return false;
}

/* Takes effect on flash with the next header. A full list gives its oldest entry another chance, since
 * the fault may have been the supply's. False if all are still needed to keep their blocks from being
 * live. */
bool bo_retire(struct bo_log *log, uint32_t index)
{
    uint16_t *retired = log->header.retired;
    uint32_t slot = 0;
    while (slot < BO_RETIRED_SLOTS && retired[slot] != 0 &&
           bo_block_seq(log, retired[slot] - 1U) >= log->safe_floor) {
        slot++;
    }
    if (slot == BO_RETIRED_SLOTS) {
        return false;
    }
    memmove(&retired[slot], &retired[slot + 1], (BO_RETIRED_SLOTS - 1 - slot) * sizeof *retired);
    retired[BO_RETIRED_SLOTS - 1] = (uint16_t)(index + 1);
    return true;
}

bool bo_is_live(const struct bo_log *log, uint32_t index, uint32_t seq)
{
    return seq != 0 && seq >= log->header.floor_seq && seq <= log->head.seq &&
           log->header.replaced != index + 1 && !bo_is_retired(log, index);
}

/* Moves to the next live block in time, or the one before. Forward from no block gives the oldest. */
bool bo_block_step(struct bo_log *log, struct bo_block *block, bool forward)
{
    const uint32_t blocks = log->header.blocks;
    const uint32_t from = block->seq;
    uint32_t index = block->index;
    uint32_t nearest = UINT32_MAX;
    if (forward ? from >= log->head.seq : from <= log->header.floor_seq) {
        return false;
    }
    /* Blocks are mostly used in a cycle, so the neighbour usually ends the search. */
    for (uint32_t n = 0; n < blocks && nearest > 1; n++) {
        index += forward ? 1 : blocks - 1;
        index -= index >= blocks ? blocks : 0;
        const uint32_t seq = bo_block_seq(log, index);
        const uint32_t distance = forward ? seq - from : from - seq;
        if ((forward ? seq > from : seq < from) && distance <= nearest && bo_is_live(log, index, seq)) {
            nearest = distance;
            *block = (struct bo_block){seq, index, bo_block_base(log, index)};
        }
    }
    return block->seq != from;
}

/* Counts the free blocks. With `choose`, also makes the next one to open the `target`: the replaced
 * one, else one without a header of its own, else the least worn. So a cut attempt is repeated in the
 * same block, and its header, which may be weak, is gone before its sequence number is used again. A
 * new store starts in the last block. */
uint32_t bo_count_free(struct bo_log *log, bool choose)
{
    const uint32_t blocks = log->header.blocks;
    uint32_t index = log->head.index;
    uint32_t count = 0;
    uint32_t least = UINT32_MAX;
    const uint32_t erased_count = log->target_erases;
    for (uint32_t n = 0; n < blocks; n++) {
        struct bo_header header;
        index = index + 1 < blocks ? index + 1 : 0;
        const uint32_t seq = bo_block_seq(log, index);
        const bool replaced = log->header.replaced == index + 1;
        /* A state record that is still in doubt has not freed anything yet. */
        if (bo_is_live(log, index, seq) || bo_is_retired(log, index) ||
            (log->unsettled && !replaced && seq >= log->safe_floor && seq <= log->head.seq)) {
            continue;
        }
        count++;
        if (choose) {
            const bool known = bo_read_header(log, index, &header);
            const uint32_t wear = known && header.seq <= log->head.seq ? header.erases + 1 : 1;
            const uint32_t rank = replaced ? 0 : log->head.seq == 0 ? blocks - index : wear;
            if (rank < least) {
                least = rank;
                log->target = (struct bo_block){0, index, bo_block_base(log, index)};
                log->target_erases = log->erased == index + 1 ? erased_count
                                     : known                  ? header.erases + 1
                                                              : log->header.erases;
            }
        }
    }
    return count;
}
