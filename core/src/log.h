/* The shared layer: a log of checked records in blocks. docs/format.md gives the bytes and the reasons.
 *
 * Failures are sticky. The first one of a call lands in `log->status`, every later program and erase of
 * that call does nothing, and `bo_leave` returns it. So a read that failed can never pass for damage
 * and get a record dropped.
 */
#ifndef BROWNOUT_CORE_LOG_H
#define BROWNOUT_CORE_LOG_H

#include <brownout/store.h>
#include <stddef.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The stores need a little-endian processor."
#endif

enum { BO_MAGIC = 'B' | 'o' << 8, BO_VERSION = 1 };
enum bo_store_kind {
    BO_KIND_MAP = 1,
    BO_KIND_QUEUE,
    BO_KIND_FCB,
    BO_KIND_RECORDS,
    BO_KIND_FDB,
    BO_KIND_SPILL
};
enum bo_record_kind { BO_DATA = 1, BO_TOMBSTONE = 2, BO_MARK = 3, BO_STATE = 4, BO_PAD = 7 };

enum {
    BO_MORE = 4,         /* added to BO_DATA and BO_TOMBSTONE inside a batch */
    BO_LONG_HEADER = 31, /* in a tag's key length */
    BO_LENGTH_SALT = 0x5AA5,
    BO_SHORT_LIMIT = 64, /* the longest value of a short record */
    BO_VERDICT_LEN = 6,  /* a mark's value */
    BO_FLOOR_LEN = 6,    /* a state record's value; otherwise it is a counter */
    BO_CHUNK = 64,       /* bytes read at once; a multiple of every granule */
    BO_MAX_BLOCK = 0x3FFE0,
    BO_MAX_BLOCKS = 16384,
    BO_RETIRED_SLOTS = 5,
    BO_CLOSED = 0x7FFFFFFF, /* in `pad_to`: the head takes no more writes */
    BO_WRITE_FAILED = -100  /* in `status`, and worth another try; callers see BO_IO */
};

/* What a cursor has met in its block. */
enum bo_seen {
    BO_SEEN_MARK = 1,
    BO_SEEN_PROOF = 2,  /* a firm mark: its twin is right behind it, or a record anywhere behind */
    BO_SEEN_DAMAGE = 4, /* a record is missing */
    BO_AFTER_MARK = 8,  /* the last valid thing was a mark */
    BO_AFTER_PAIR = 16  /* and the second of a pair */
};

enum bo_event {
    BO_OPENING, /* `log->header` is about to be carried into a new block */
    BO_FORGET,  /* a mount or a failure: drop what is cached */
    BO_COPIED,  /* `log->last` is a copy in the block being opened */
    BO_CHANGED  /* the change is durable; `log->opening` says whether it opened a block */
};

/* What makes a family of stores different. */
struct bo_policy {
    /* The head has no room for `need` bytes, so a block will be opened. Chooses the block that it
     * replaces (`source`), its floor (`next`), and whether the change goes in (`with_change`).
     * Or BO_FULL. */
    int (*plan)(struct bo_log *log, uint32_t need);
    /* Whether the record under `source` is copied. */
    bool (*keep)(struct bo_log *log);
    void (*tell)(struct bo_log *log, enum bo_event event);
};

/* Bytes in RAM, or on flash at `addr` where `ram` is NULL. */
struct bo_bytes {
    const uint8_t *ram;
    uint32_t addr;
};

static inline uint32_t bo_shape(uint32_t kind, uint32_t key_len, uint32_t len)
{
    return kind | key_len << 8 | len << 16;
}

static inline uint32_t bo_kind(const struct bo_record *record)
{
    return record->shape & 0xFF;
}

static inline uint32_t bo_key_len(const struct bo_record *record)
{
    return record->shape >> 8 & 0xFF;
}

static inline uint32_t bo_len(const struct bo_record *record)
{
    return record->shape >> 16;
}

static inline bool bo_is_short(const struct bo_record *record)
{
    return record->value == record->at;
}

static inline uint32_t bo_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t bo_align(const struct bo_log *log, uint32_t n)
{
    return (n + log->granule - 1) & ~(log->granule - 1);
}

static inline uint32_t bo_record_end(const struct bo_log *log, const struct bo_record *record)
{
    return bo_align(log, record->value + bo_len(record)) + log->granule;
}

/* Bytes that a block's header takes, and a pair of marks, and what these leave for records. */
static inline uint32_t bo_header_size(const struct bo_log *log)
{
    return bo_align(log, sizeof(struct bo_header));
}

static inline uint32_t bo_pair_size(const struct bo_log *log)
{
    return 2 * (bo_align(log, 2 + BO_VERDICT_LEN) + log->granule);
}

static inline uint32_t bo_capacity(const struct bo_log *log)
{
    return log->size - bo_header_size(log) - bo_pair_size(log);
}

/* Blocks to keep free: one to compact into and, where there is room, one in case that has to be
 * retired. */
static inline uint32_t bo_spares(const struct bo_log *log)
{
    return log->header.blocks < 4 ? 1 : 2;
}

static inline struct bo_stamp bo_stamp_now(const struct bo_log *log)
{
    return (struct bo_stamp){log->head.seq, log->end};
}

static inline bool bo_stamp_holds(const struct bo_log *log, struct bo_stamp stamp)
{
    return stamp.seq == log->head.seq && stamp.end == log->end;
}

/* io.c */
uint32_t bo_crc(const struct bo_log *log, uint32_t crc, const void *data, uint32_t len);
bool bo_fetch(struct bo_log *log, uint32_t addr, void *buf, uint32_t len);
bool bo_take(struct bo_log *log, struct bo_bytes from, uint32_t offset, void *buf, uint32_t len);
bool bo_digest(struct bo_log *log, uint32_t addr, uint32_t len, uint32_t *crc);
bool bo_same(struct bo_log *log, struct bo_bytes bytes, uint32_t addr, uint32_t len);
uint32_t bo_used_end(struct bo_log *log, uint32_t base);
void bo_flush(struct bo_log *log);
void bo_erase(struct bo_log *log, const struct bo_block *block);

/* layout.c */
uint32_t bo_region_size(const struct bo_flash *flash);
uint32_t bo_page_size(const struct bo_flash *flash, uint32_t addr);
bool bo_lay_out(struct bo_log *log, uint32_t most_blocks);
uint32_t bo_block_base(const struct bo_log *log, uint32_t index);

/* blocks.c */
bool bo_header_at(struct bo_log *log, uint32_t addr, struct bo_header *header);
bool bo_read_header(struct bo_log *log, uint32_t index, struct bo_header *header);
uint32_t bo_block_seq(struct bo_log *log, uint32_t index);
void bo_cache_block(struct bo_log *log, uint32_t index, uint32_t seq);
bool bo_is_retired(const struct bo_log *log, uint32_t index);
bool bo_retire(struct bo_log *log, uint32_t index);
bool bo_is_live(const struct bo_log *log, uint32_t index, uint32_t seq);
bool bo_block_step(struct bo_log *log, struct bo_block *block, bool forward);
uint32_t bo_count_free(struct bo_log *log, bool choose);

/* scan.c */
uint32_t bo_check(uint32_t seq, const struct bo_record *record);
bool bo_parse(struct bo_log *log, const struct bo_cursor *cursor, bool is_short,
              struct bo_record *record);
bool bo_prove(struct bo_log *log, const struct bo_cursor *cursor, uint32_t vouched,
              struct bo_record *record);
void bo_cursor_enter(const struct bo_log *log, struct bo_cursor *cursor, const struct bo_block *block);
bool bo_scan(struct bo_log *log, struct bo_cursor *cursor);
bool bo_above_floor(const struct bo_header *header, const struct bo_cursor *cursor);
bool bo_next_in_block(struct bo_log *log, struct bo_cursor *cursor);
bool bo_next(struct bo_log *log, struct bo_cursor *cursor);
int bo_read(struct bo_log *log, const struct bo_record *record, uint32_t offset, void *buf,
            uint32_t len);
int bo_copy_out(struct bo_log *log, const struct bo_record *record, uint32_t skip, void *buf,
                uint32_t capacity, uint32_t *len);

/* pen.c */
uint32_t bo_footprint(const struct bo_log *log, uint32_t key_len, uint32_t len);
uint32_t bo_longest(const struct bo_log *log, uint32_t key_len, uint32_t room);
void bo_pen_move(struct bo_log *log, uint32_t addr);
void bo_put(struct bo_log *log, struct bo_bytes from, uint32_t len);
void bo_pen_fill(struct bo_log *log, uint8_t byte, uint32_t to);
void bo_record_begin(struct bo_log *log, uint32_t shape, struct bo_bytes key);
void bo_record_finish(struct bo_log *log);

/* change.c */
void bo_apply_state(struct bo_header *header, const void *value, uint32_t len);
uint32_t bo_head_room(const struct bo_log *log);
void bo_spoil_head(struct bo_log *log);
int bo_change_start(struct bo_log *log, const struct bo_change *change);
int bo_change_run(struct bo_log *log);
int bo_commit(struct bo_log *log, const struct bo_change *change);
int bo_settle(struct bo_log *log, uint32_t pad_to);
int bo_raise_floor(struct bo_log *log, uint32_t seq, uint32_t offset);
int bo_drop_all(struct bo_log *log);
int bo_clear(struct bo_log *log);

/* claim.c */
int bo_claim(struct bo_log *log);

/* mount.c */
int bo_identify(const struct bo_header *found, const struct bo_header *ours);
void bo_log_init(struct bo_log *log, size_t store_size, const struct bo_config *config,
                 const struct bo_policy *policy, enum bo_store_kind kind);
int bo_log_mount(struct bo_log *log, uint32_t most_blocks);
int bo_refresh(struct bo_log *log);
int bo_lock(struct bo_log *log);
int bo_enter(struct bo_log *log, bool to_write);
int bo_leave(struct bo_log *log, int result);
int bo_leave_walk(struct bo_log *log, int result, struct bo_cursor *cursor,
                  const struct bo_cursor *before);

#endif
