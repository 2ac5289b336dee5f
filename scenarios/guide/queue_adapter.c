/* The example store as a queue: each entry takes the next key, and the index keeps them in order.
 * To test your own, change the calls here and in kv_port.h. */
#include "kv_port.h"

static int push(const void *data, uint32_t len)
{
    const uint32_t key = store.count ? store.index[store.count - 1].key + 1 : 0;
    return from_store(kv_set(&store, key, data, len));
}

static int pop(void)
{
    return store.count ? from_store(kv_remove(&store, store.index[0].key)) : BO_NOT_FOUND;
}

static int walk(bo_visit *visit, void *ctx)
{
    for (uint32_t i = 0; i < store.count; i++) {
        uint8_t entry[KV_MAX_VALUE];
        uint32_t len;
        const int status = kv_get(&store, store.index[i].key, entry, sizeof entry, &len);
        if (status != KV_OK)
            return from_store(status);
        visit(ctx, entry, len);
    }
    return BO_OK;
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI,
    .model = BO_MODEL_QUEUE,
    .name = "my_queue",
    .mount = mount,
    .push = push,
    .pop = pop,
    .walk = walk,
};
