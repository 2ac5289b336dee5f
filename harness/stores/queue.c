#include "harness/stores/setup.h"

#include <brownout/queue.h>
#include <stddef.h>

static struct bo_queue queue;

static int mount(const struct bo_host *host)
{
    const struct setup setup = setup_read(host);
    return answer(bo_queue_mount(&queue, &setup.config, option_is(host, "overwrite", "true")));
}

static int maintain(void)
{
    return answer(bo_maintain(&queue.log));
}

static int push(const void *data, uint32_t len)
{
    return answer(bo_queue_push(&queue, data, len));
}

static int pop(void)
{
    return answer(bo_queue_pop(&queue, NULL, 0, NULL));
}

static int walk(bo_visit *visit, void *ctx)
{
    uint8_t entry[LONGEST_VALUE];
    struct bo_cursor cursor = {0};
    uint32_t len;
    int status;
    while ((status = bo_queue_next(&queue, &cursor, entry, sizeof entry, &len)) == BO_OK) {
        visit(ctx, entry, len);
    }
    return status == BO_NOT_FOUND ? BO_OK : answer(status);
}

static int drain(uint32_t most, bo_visit *visit, void *ctx)
{
    uint8_t entry[LONGEST_VALUE];
    uint32_t len;
    int status = BO_OK;
    while (most-- > 0 && status == BO_OK &&
           (status = bo_queue_peek(&queue, entry, sizeof entry, &len)) == BO_OK) {
        visit(ctx, entry, len);
        status = bo_queue_pop(&queue, NULL, 0, NULL);
    }
    return status == BO_NOT_FOUND ? BO_OK : answer(status);
}

static int clear(void)
{
    return answer(bo_queue_clear(&queue));
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_QUEUE,
                                            .name = "queue",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .push = push,
                                            .pop = pop,
                                            .walk = walk};

static const struct bo_option options[] = {COMMON_OPTIONS, {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .summary = "first in, first out",
                                          .options = options,
                                          .clear = clear,
                                          .drain = drain};
