/* A buffer for frames that must outlast a link's outage. One producer, which may be an interrupt, puts
 * frames in a ring in RAM. A task calls `bo_spill_service`, which sends them while the link is up and
 * spills them to flash while it is down. They arrive in order, and none that is dropped goes uncounted.
 *
 * A frame is safe from a power cut once it is on flash. Frames that were being sent at a cut are sent
 * again. Every call returns BO_OK, BO_IO, or what its comment names. store.h has what all stores
 * promise.
 */
#ifndef BROWNOUT_SPILL_H
#define BROWNOUT_SPILL_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The size of `bo_spill_config.buffer` for frames of up to `max_frame` bytes. */
#define BO_SPILL_BUFFER_SIZE(max_frame) (((max_frame) + 71U) / 32U * 32U)

/* Mount copies this. What it points to must outlive the store. */
struct bo_spill_config {
    uint8_t *ring;      /* a frame takes 2 bytes beyond its length */
    uint32_t ring_size; /* a power of two */
    /* Holds a frame on its way, so that one program writes it; align it as the driver needs. On
     * write-once flash, the program is split around units that are all blank. */
    uint8_t *buffer;
    uint32_t max_frame; /* must leave an eighth of a block free */
    uint32_t byte_cap;  /* the most bytes of frames on flash; 0 for as many as fit */
    bool keep;          /* deliver the frames of earlier boots; otherwise mount wipes them */

    /* Hands a frame to the link, under the lock. False if the link cannot take it now. */
    bool (*send)(void *context, const void *frame, uint32_t len);
    /* Optional. Makes all that was programmed durable, before it is read back to be sent. */
    int (*flush)(void *context);
    void *context;
};

/* The drops are those of this boot, and wrap at 2^32. */
struct bo_spill_stats {
    uint32_t frames; /* on flash */
    uint32_t bytes;
    uint32_t dropped_at_put;   /* the ring was full, or the frame too long */
    uint32_t dropped_at_cap;   /* the flash was full, or at the byte cap */
    uint32_t dropped_by_flash; /* it failed to write them, or they decayed */
    uint32_t wiped;            /* by mount */
};

struct bo_spill {
    struct bo_log log;
    struct bo_fifo fifo;
    bool must_wipe; /* and until that works, the flash counts as empty */
    bool unflushed;
    bool counted; /* `stats.frames` and `stats.bytes` are right */
    struct bo_spill_config config;
    struct bo_spill_stats stats;
    uint32_t put; /* bytes ever put in the ring; this and `refused` are the producer's */
    uint32_t refused;
    uint32_t taken;
};

/* Starts a buffer on blank flash, or recovers the one that is there. A wipe costs about 70 bytes of
 * flash and no erase. Call it before the producer starts. BO_INVALID for a ring, buffer or `send` that
 * is missing, or a ring too small for a frame; BO_GEOMETRY if a block is. */
int bo_spill_mount(struct bo_spill *spill, const struct bo_config *config,
                   const struct bo_spill_config *options);

/* For the one producer. Never locks or touches the flash. BO_FULL, BO_TOO_BIG: it is dropped. */
int bo_spill_put(struct bo_spill *spill, const void *frame, uint32_t len);

/* Sends up to `most` frames, oldest first, and spills all that is then left in the ring. Pass 0 while
 * the link is down. BO_FULL if frames were dropped for want of room: the newest go, and the oldest
 * stay. */
int bo_spill_service(struct bo_spill *spill, uint32_t most);

/* Copy the frames on flash without dropping them, from the oldest or from the newest. They fail like
 * `bo_queue_next`. */
int bo_spill_next(struct bo_spill *spill, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                  uint32_t *len);
int bo_spill_previous(struct bo_spill *spill, struct bo_cursor *cursor, void *buf, uint32_t capacity,
                      uint32_t *len);

/* For the task that services the store: unlike `bo_spill_put`, it locks, and may read the flash. */
int bo_spill_stats(struct bo_spill *spill, struct bo_spill_stats *stats);

#ifdef __cplusplus
}
#endif

#endif
