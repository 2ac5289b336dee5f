/* Walks a fifo's entries for a user, whose cursor may have outlived its block. */
#include "fifo.h"

bool bo_fifo_is_stale(struct bo_log *log, const struct bo_cursor *cursor)
{
    const struct bo_block *block = &cursor->block;
    return block->seq != 0 &&
           (!bo_is_live(log, block->index, block->seq) ||
            (cursor->epoch != log->head.seq && bo_block_seq(log, block->index) != block->seq));
}

int bo_fifo_next(struct bo_log *log, struct bo_cursor *cursor)
{
    if (bo_fifo_is_stale(log, cursor)) {
        return BO_STALE;
    }
    /* A cursor that finds nothing stays on its entry. */
    struct bo_cursor ahead = *cursor;
    if (!bo_next(log, &ahead)) {
        return BO_NOT_FOUND;
    }
    *cursor = ahead;
    cursor->epoch = log->head.seq;
    return BO_OK;
}

/* A cursor of zeros is after the newest entry. */
int bo_fifo_previous(struct bo_log *log, struct bo_cursor *cursor)
{
    if (bo_fifo_is_stale(log, cursor)) {
        return BO_STALE;
    }
    struct bo_cursor scan;
    uint32_t before = cursor->block.seq != 0 ? cursor->record.at : UINT32_MAX;
    bool found = false;
    scan.block = cursor->block.seq != 0 ? cursor->block : log->head;
    do {
        bo_cursor_enter(log, &scan, &scan.block);
        while (bo_next_in_block(log, &scan) && scan.record.at < before) {
            *cursor = scan;
            cursor->epoch = log->head.seq;
            found = true;
        }
        before = UINT32_MAX;
    } while (!found && bo_block_step(log, &scan.block, false));
    return found ? BO_OK : BO_NOT_FOUND;
}
