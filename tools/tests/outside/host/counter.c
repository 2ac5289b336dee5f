/* A counter that clears one byte for each step. With FLAWED it erases and writes the whole tally. */
#include <brownout/adapter.h>

static const struct bo_flash *flash;

static int mount(const struct bo_host *host)
{
    flash = host->flash;
    return BO_OK;
}

static int step(uint32_t n)
{
    static const uint8_t zeros[256];
#ifdef FLAWED
    flash->erase(flash->ctx, 0);
    return flash->program(flash->ctx, 0, zeros, n + 1);
#else
    return flash->program(flash->ctx, n, zeros, 1);
#endif
}

static int holds(uint32_t steps)
{
    uint32_t count = 0;
    uint8_t byte = 0;
    while (flash->read(flash->ctx, count, &byte, 1) == BO_OK && byte != flash->erased_value) {
        count++;
    }
    return count == steps ? BO_OK : BO_CORRUPT;
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI,
    .model = BO_MODEL_STEPS,
    .name = "counter",
    .mount = mount,
    .step = step,
    .holds = holds,
};
