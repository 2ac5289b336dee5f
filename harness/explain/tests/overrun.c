/* A steps store that trusts a torn length: it reads that far into a block or through a pointer. */
#include <brownout/adapter.h>

#include <stdlib.h>

static const struct bo_flash *flash;
static uint32_t *table;
static uint32_t steps_made;

static int boot(const struct bo_host *host)
{
    uint32_t length = 0;
    flash = host->flash;
    table = calloc(2, sizeof *table);
    flash->read(flash->ctx, 0, &length, sizeof length);
    if (length == UINT32_MAX)
        return BO_OK;
    if (length > 1 && host->option("wild"))
        table = NULL;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the planted fault */
    steps_made = 1 + table[length > 1 ? 2 : 0];
    return BO_OK;
}

static int step(uint32_t n)
{
    steps_made++;
    return flash->program(flash->ctx, 4 * n, &(uint32_t){1}, 4);
}

static int holds(uint32_t steps)
{
    return steps == steps_made ? BO_OK : BO_CORRUPT;
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI, .model = BO_MODEL_STEPS, .mount = boot, .step = step, .holds = holds};
