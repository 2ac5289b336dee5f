/* The example store under the steps model, where the adapter makes each change and judges the result.
 * Here, step n saves the reading of one of four meters. To test your own code, rewrite `step` and
 * `holds`, and change the calls in kv_port.h. */
#include "kv_port.h"

enum { METERS = 4 };

/* Must be atomic, and must leave a state that differs from those before it. */
static int step(uint32_t n)
{
    return from_store(kv_set(&store, n % METERS, &n, sizeof n));
}

/* Works out from `steps` alone what the store should hold, and compares all of it. */
static int holds(uint32_t steps)
{
    for (uint32_t meter = 0; meter < METERS; meter++) {
        uint32_t reading = 0;
        uint32_t len = 0;
        const int status = kv_get(&store, meter, &reading, sizeof reading, &len);
        if (steps <= meter) {
            if (status != KV_MISSING)
                return BO_CORRUPT;
            continue;
        }
        const uint32_t last_saved = meter + (steps - 1 - meter) / METERS * METERS;
        if (status != KV_OK || len != sizeof reading || reading != last_saved)
            return BO_CORRUPT;
    }
    return BO_OK;
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI,
    .model = BO_MODEL_STEPS,
    .name = "my_steps",
    .mount = mount,
    .step = step,
    .holds = holds,
};
