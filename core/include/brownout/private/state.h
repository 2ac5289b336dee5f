/* The stores' RAM. It is declared here only so that callers can allocate it: every member may change in
 * any release. Include a store's header, not this one.
 */
#ifndef BROWNOUT_PRIVATE_STATE_H
#define BROWNOUT_PRIVATE_STATE_H

#include <brownout/store.h>

/* A block's header, as it is on flash. */
struct bo_header {
    uint16_t magic;
    uint8_t version;
    uint8_t kind;
    uint32_t label;
    uint16_t size; /* in units of 32 bytes */
    uint16_t blocks;
    uint8_t granule;
    uint8_t label_version;
    uint16_t replaced; /* index + 1, as are the retired ones */
    uint32_t seq;
    uint32_t erases;
    uint32_t counter;
    uint32_t floor_seq;
    uint16_t floor_at; /* in units of 4 bytes */
    uint16_t retired[5];
    uint32_t check;
};

struct bo_block {
    uint32_t seq; /* 0 for no block */
    uint32_t index;
    uint32_t base;
};

/* Where a record's parts are. All addresses count from the start of the region. */
struct bo_record {
    uint32_t at;
    uint32_t key; /* a short record's is in the long one before it */
    uint32_t value;
    uint32_t name;  /* CRC of the key */
    uint32_t sum;   /* CRC of the key and the value */
    uint32_t shape; /* kind, key length << 8, value length << 16 */
};

/* Users allocate this and `bo_key_slot`: store.h says how. */
struct bo_cursor {
    bool holding; /* `held` waits for what follows it to say whether it counts */
    bool closed;  /* `limit` is final */
    uint8_t seen; /* enum bo_seen */
    uint8_t run;  /* alike records in a row, up to 2 */
    struct bo_block block;
    uint32_t pos;   /* where the last valid record or mark ends */
    uint32_t limit; /* where the block's contents end */
    uint32_t done;  /* records before this have been given out */
    uint32_t epoch; /* the head's sequence number when a user last had this cursor */
    struct bo_record record;
    struct bo_record held;
};

/* Differs after any change. */
struct bo_stamp {
    uint32_t seq;
    uint32_t end;
};

/* What one call asks the log to write. */
struct bo_change {
    const struct bo_pair *pairs; /* a NULL value makes a tombstone */
    uint32_t count;
    uint32_t need; /* bytes of flash */
    uint32_t hold; /* bytes to leave free in the head */
    const void *prefix;
    uint32_t prefix_len;
    const void *suffix;
    uint32_t suffix_len;
    bool is_state;
};

struct bo_log {
    /* Bytes come first: Thumb code reaches them with short instructions. */
    int8_t status; /* the first failure of this call; later writes do nothing */
    int8_t budget; /* flash operations left in this call; negative for no limit */
    uint8_t run;   /* alike records in a row at the pen, up to 2 */
    uint8_t blank; /* the erased value */
    bool mounted;
    bool readable;  /* RAM is right about the flash, even if that takes no writes */
    bool unsettled; /* the decision on the head's last record is not on flash yet */
    bool stale;     /* mount again before writing */
    bool framed;    /* one program for each record */
    bool never_short;
    uint8_t key_limit;
    uint8_t phase;    /* of the change in progress */
    uint8_t failures; /* in that change */
    uint8_t strikes;  /* failures of `target` in a row */
    bool opening;     /* the change is opening `target` */
    bool with_change; /* and it goes into that block */
    bool in_doubt;    /* a block that failed may hold the change */
    bool polling;     /* a change is under way between two calls */
    bool alike;       /* `writing` is like `last` */

    uint32_t granule;
    uint32_t size;   /* used of each block */
    uint32_t end;    /* readers stop here in the head */
    uint32_t pos;    /* the next record goes here */
    uint32_t pad_to; /* 0, or where a pad must reach before the next record */
    uint32_t out;    /* where `buffer` goes */
    uint32_t fill;
    uint8_t *buffer;
    uint32_t buffer_size;
    uint32_t skip_to; /* operations below this address were done by an earlier poll */
    const struct bo_policy *policy;
    struct bo_block head;
    struct bo_config config;
    struct bo_block target;

    uint32_t stride;     /* the target size of a block */
    uint32_t reserve;    /* left free in a head that a boot has found, for the next boot */
    uint32_t safe_floor; /* the floor before the head's last record, which may be in doubt */
    uint32_t vouch_at;   /* the record that mount accepted, and its check */
    uint32_t vouch_check;
    uint32_t top_seq;
    uint32_t erased;        /* index + 1 of a block erased in this boot, or 0 */
    uint32_t target_erases; /* its count once erased */
    uint32_t emitted;       /* pairs of the change that are written */
    struct bo_record last;
    struct bo_record writing;
    struct bo_change change;
    struct bo_header header; /* the head's, with its state records applied */
    struct bo_header next;   /* the header of `target` */
    struct bo_cursor source; /* in the block that `target` replaces */
    bool source_is_oldest;
    uint64_t staging[8]; /* aligned for the driver */
};

/* A key's newest record, and the sequence number of its block. */
struct bo_key_slot {
    struct bo_record record;
    uint32_t seq;
};

/* The layer under `map`, `records` and `fdb`. It follows the log in their structs. */
struct bo_keys {
    bool complete;         /* no key of the indexed blocks was left out */
    struct bo_block reach; /* the oldest indexed block */
    struct bo_key_slot *slots;
    uint32_t capacity;
    uint32_t used;
    uint32_t patience; /* blocks opened before the oldest is compacted, whatever that frees */
    bool (*gone)(struct bo_log *log, const struct bo_record *record);
};

/* The layer under `queue`, `fcb` and `spill`. It follows the log in their structs. */
struct bo_fifo {
    bool overwrite;
    bool pops;     /* entries leave one by one, which takes room */
    bool has_tail; /* `tail` is on the oldest entry, and not just somewhere before it */
    uint32_t scratch;
    struct bo_cursor tail;
};

#endif
