/* What the index layer needs of `fdb`. */
#ifndef BROWNOUT_CORE_FDB_WALK_H
#define BROWNOUT_CORE_FDB_WALK_H

#include "keyed.h"

/* Moves to the next record of `type`, in the order of the flash. Returns its ID, or 0 at the end. */
uint32_t bo_fdb_walk(struct bo_log *log, struct bo_cursor *cursor, uint8_t type);

#endif
