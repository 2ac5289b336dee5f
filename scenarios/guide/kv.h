/* An example store: keys and values on two flash pages. It knows nothing of Brownout, and reaches the
 * flash through three callbacks, as yours probably does. */
#ifndef KV_H
#define KV_H

#include <stdbool.h>
#include <stdint.h>

enum { KV_MAX_KEYS = 128, KV_MAX_VALUE = 256, KV_MAX_UNIT = 64 };

enum kv_status {
    KV_OK = 0,
    KV_MISSING = -1,
    KV_NO_ROOM = -2,
    KV_FLASH_FAILED = -3,
    KV_UNREADABLE = -4, /* from `read`: the bytes fail the chip's ECC */
    KV_BAD_ARGUMENT = -5
};

/* The driver. Page 0 starts at address 0, and page 1 follows it. Each call returns a `kv_status`. */
struct kv_port {
    int (*read)(uint32_t addr, void *buf, uint32_t len);
    int (*program)(uint32_t addr, const void *buf, uint32_t len);
    int (*erase)(uint32_t addr);
    uint32_t page_size;
    uint32_t unit; /* programs are aligned to this many bytes */
    uint8_t erased;
};

struct kv {
    struct kv_port port;
    bool loaded;         /* the rest matches the flash */
    uint32_t page;       /* the address of the active page */
    uint32_t generation; /* 0 while there is none */
    uint32_t end;        /* the address after its last valid record */
    uint32_t count;
    struct {
        uint32_t key;
        uint32_t addr;
    } index[KV_MAX_KEYS]; /* in the order in which the keys were added */
};

/* Blank flash is an empty store. */
int kv_mount(struct kv *kv, const struct kv_port *port);
int kv_set(struct kv *kv, uint32_t key, const void *value, uint32_t len);
int kv_get(struct kv *kv, uint32_t key, void *buf, uint32_t capacity, uint32_t *len);
int kv_remove(struct kv *kv, uint32_t key);

#endif
