/* The example store as a map. To test your own, change the calls here and in kv_port.h. */
#include "kv_port.h"

static int set(uint32_t key, const void *value, uint32_t len)
{
    return from_store(kv_set(&store, key, value, len));
}

static int get(uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    return from_store(kv_get(&store, key, buf, capacity, len));
}

static int remove_key(uint32_t key)
{
    return from_store(kv_remove(&store, key));
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI,
    .model = BO_MODEL_MAP,
    .name = "my_map",
    .mount = mount,
    .set = set,
    .get = get,
    .remove = remove_key,
};
