/* What the six stores' adapters share: their common options, and the configuration made of them. */
#ifndef HARNESS_STORES_SETUP_H
#define HARNESS_STORES_SETUP_H

#include <brownout/extras.h>
#include <brownout/store.h>

#define SWITCH "false|true"

/* Every store takes these, so one matrix can run over all six. Each uses those that mean something to
 * it. */
#define COMMON_OPTIONS                                                                                 \
    {"cache", "none|page-state|page-pointer|key-pointer", "what is kept in RAM; default key-pointer"}, \
        {"overwrite", SWITCH, "queue and fcb: a push on a full store drops the oldest entries"},       \
        {"boot", "wipe|keep", "spill: what a boot does with stored frames; default wipe"},             \
        {"block_size", NULL, "the least size of a block, in bytes"},                                   \
    {                                                                                                  \
        "pages", NULL, "use only this many pages from the start of the chip"                           \
    }

enum { LONGEST_VALUE = UINT16_MAX };

struct setup {
    struct bo_config config;
    struct bo_key_slot *slots; /* NULL without the key cache */
    uint32_t slot_count;
};

/* Comes first in every boot. */
struct setup setup_read(const struct bo_host *host);

bool option_is(const struct bo_host *host, const char *name, const char *word);
uint32_t option_number(const struct bo_host *host, const char *name, uint32_t fallback);

/* Turns a store's own error into one of `enum bo_status`, and logs what it was. */
int answer(int status);

/* The fastest CRC-32C that this processor has. */
uint32_t host_crc32c(uint32_t crc, const void *data, uint32_t len);

#endif
