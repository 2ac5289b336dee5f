/* A push is a frame while the link is down. `pop`, `drain` and `relay` bring the link up. */
#include "harness/stores/setup.h"

#include <brownout/spill.h>
#include <stddef.h>

enum { LONGEST_FRAME = 4000, RING_SIZE = 4096 };

static struct bo_spill spill;

static struct link {
    bo_visit *visit;
    void *ctx;
    uint32_t sent;
} link;

static bool send(void *context, const void *frame, uint32_t len)
{
    struct link *to = context;
    if (to->visit != NULL) {
        to->visit(to->ctx, frame, len);
    }
    to->sent++;
    return true;
}

static uint32_t promises(const struct bo_host *host)
{
    return option_is(host, "boot", "keep") ? 0 : BO_EMPTY_AT_BOOT;
}

static int mount(const struct bo_host *host)
{
    static uint8_t ring[RING_SIZE];
    static uint8_t buffer[BO_SPILL_BUFFER_SIZE(LONGEST_FRAME)];
    const struct setup setup = setup_read(host);
    const uint32_t asked = option_number(host, "max_frame", 0);
    struct bo_spill_config config = {.ring = ring,
                                     .ring_size = sizeof ring,
                                     .buffer = buffer,
                                     .max_frame = asked != 0 ? asked : LONGEST_FRAME,
                                     .byte_cap = option_number(host, "byte_cap", 0),
                                     .keep = promises(host) == 0,
                                     .send = send,
                                     .context = &link};
    if (asked > LONGEST_FRAME) {
        return answer(BO_TOO_BIG);
    }
    /* A size that is refused has not touched the flash. */
    int status;
    while ((status = bo_spill_mount(&spill, &setup.config, &config)) == BO_GEOMETRY && asked == 0 &&
           config.max_frame > 0) {
        config.max_frame = config.max_frame * 7 / 8;
    }
    return answer(status);
}

static int maintain(void)
{
    return answer(bo_maintain(&spill.log));
}

static int drain(uint32_t most, bo_visit *visit, void *ctx)
{
    link = (struct link){visit, ctx, 0};
    return answer(bo_spill_service(&spill, most));
}

/* The service before the put leaves the ring empty if it fails. */
static int put(const void *data, uint32_t len, uint32_t most, bo_visit *visit, void *ctx)
{
    int status = drain(most, visit, ctx);
    if (status == BO_OK) {
        status = answer(bo_spill_put(&spill, data, len));
    }
    return status != BO_OK ? status : drain(most, visit, ctx);
}

static int push(const void *data, uint32_t len)
{
    return put(data, len, 0, NULL, NULL);
}

static int relay(const void *data, uint32_t len, bo_visit *visit, void *ctx)
{
    return put(data, len, UINT32_MAX, visit, ctx);
}

static int pop(void)
{
    const int status = drain(1, NULL, NULL);
    return status == BO_OK && link.sent == 0 ? BO_NOT_FOUND : status;
}

static int walk(bo_visit *visit, void *ctx)
{
    uint8_t frame[LONGEST_FRAME];
    struct bo_cursor cursor = {0};
    uint32_t len;
    int status;
    while ((status = bo_spill_next(&spill, &cursor, frame, sizeof frame, &len)) == BO_OK) {
        visit(ctx, frame, len);
    }
    return status == BO_NOT_FOUND ? BO_OK : answer(status);
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_QUEUE,
                                            .name = "spill",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .push = push,
                                            .pop = pop,
                                            .walk = walk};

static const struct bo_option options[] = {
    COMMON_OPTIONS,
    {"byte_cap", NULL, "the most bytes of frames on flash"},
    {"max_frame", NULL, "the longest frame, up to 4,000; default about what a block takes"},
    {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .summary = "frames that wait on flash while a link is down",
                                          .options = options,
                                          .promises = promises,
                                          .drain = drain,
                                          .relay = relay};
