/* A scenario's key becomes its bytes from the lowest, without the zeros on top: one byte up to 255. */
#include "harness/stores/setup.h"

#include <brownout/map.h>
#include <stddef.h>

enum { LARGEST_BATCH = 1024 };

static struct bo_map map;

static uint32_t key_len(uint32_t key)
{
    uint32_t len = 1;
    while ((key >>= 8) != 0) {
        len++;
    }
    return len;
}

static int mount(const struct bo_host *host)
{
    const struct setup setup = setup_read(host);
    return answer(bo_map_mount(&map, &setup.config, setup.slots, setup.slot_count));
}

static int maintain(void)
{
    return answer(bo_maintain(&map.log));
}

static int set(uint32_t key, const void *value, uint32_t len)
{
    return answer(bo_map_set(&map, &key, key_len(key), value, len));
}

static int get(uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    return answer(bo_map_get(&map, &key, key_len(key), buf, capacity, len));
}

static int remove_key(uint32_t key)
{
    return answer(bo_map_remove(&map, &key, key_len(key)));
}

static int clear(void)
{
    return answer(bo_map_clear(&map));
}

static int batch(const struct bo_edit *edits, uint32_t count)
{
    struct bo_pair pairs[LARGEST_BATCH];
    if (count > LARGEST_BATCH) {
        return BO_INVALID;
    }
    for (uint32_t i = 0; i < count; i++) {
        const struct bo_edit *edit = &edits[i];
        pairs[i] = (struct bo_pair){&edit->key, key_len(edit->key), edit->value,
                                    edit->value != NULL ? edit->len : 0};
    }
    return answer(bo_map_batch(&map, pairs, count));
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_MAP,
                                            .name = "map",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .set = set,
                                            .get = get,
                                            .remove = remove_key};

static const struct bo_option options[] = {COMMON_OPTIONS, {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .summary = "keys and values, with atomic batches",
                                          .options = options,
                                          .clear = clear,
                                          .batch = batch};
