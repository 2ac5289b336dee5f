/* Entries of odd length are appended in one call and the others in pieces, so a workload takes both
 * ways. */
#include "harness/stores/setup.h"

#include <brownout/fcb.h>
#include <stddef.h>

static struct bo_fcb fcb;
static bool overwrite;

struct walker {
    bo_visit *visit;
    void *ctx;
};

static int mount(const struct bo_host *host)
{
    const struct setup setup = setup_read(host);
    const uint32_t scratch = option_number(host, "scratch", 0);
    const struct bo_fcb_config config = {.magic = option_number(host, "magic", 0),
                                         .version = (uint8_t)option_number(host, "version", 0),
                                         .scratch = (uint8_t)scratch};
    overwrite = option_is(host, "overwrite", "true");
    return answer(scratch > UINT8_MAX ? BO_GEOMETRY : bo_fcb_mount(&fcb, &setup.config, &config));
}

static int maintain(void)
{
    return answer(bo_maintain(&fcb.log));
}

static int write_pieces(const uint8_t *data, uint32_t len, uint32_t written)
{
    int status = bo_fcb_reserve(&fcb, len);
    if (status == BO_OK) {
        status = bo_fcb_write(&fcb, data, written / 3);
    }
    return status != BO_OK ? status : bo_fcb_write(&fcb, data + written / 3, written - written / 3);
}

static int append(const void *data, uint32_t len)
{
    if (len % 2 == 0) {
        int status = write_pieces(data, len, len);
        status = status != BO_OK ? status : bo_fcb_finish(&fcb);
        /* The store cannot repeat pieces that it has not kept. */
        if (status != BO_IO) {
            return status;
        }
    }
    return bo_fcb_append(&fcb, data, len);
}

static int push(const void *data, uint32_t len)
{
    int status = append(data, len);
    while (status == BO_FULL && overwrite && (status = bo_fcb_rotate(&fcb)) == BO_OK) {
        status = append(data, len);
    }
    return answer(status == BO_NOT_FOUND ? BO_FULL : status);
}

static int push_reserve(const void *data, uint32_t len)
{
    int status = append(data, len);
    if (status == BO_FULL) {
        status = bo_fcb_use_scratch(&fcb);
        return status == BO_OK || status == BO_FULL ? push(data, len) : answer(status);
    }
    return answer(status);
}

static int abandon(const void *data, uint32_t len)
{
    const int status = write_pieces(data, len, len - len / 4);
    return answer(status == BO_FULL ? BO_OK : status);
}

static int hand_over(void *context, const struct bo_fcb_entry *entry)
{
    const struct walker *walker = context;
    uint8_t data[LONGEST_VALUE];
    const int status = bo_fcb_read(&fcb, entry, 0, data, entry->len);
    if (status == BO_OK) {
        walker->visit(walker->ctx, data, entry->len);
    }
    return status;
}

static int walk(bo_visit *visit, void *ctx)
{
    return answer(bo_fcb_walk(&fcb, hand_over, &(struct walker){visit, ctx}));
}

static int rotate(void)
{
    const int status = bo_fcb_rotate(&fcb);
    return answer(status == BO_NOT_FOUND ? BO_OK : status);
}

static int clear(void)
{
    return answer(bo_fcb_clear(&fcb));
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_QUEUE,
                                            .name = "fcb",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .push = push,
                                            .walk = walk};

static const struct bo_option options[] = {
    COMMON_OPTIONS,
    {"scratch", NULL, "sectors that only a push with `reserve: true` may open"},
    {"magic", NULL, "the user's magic number"},
    {"version", NULL, "the user's version, up to 255"},
    {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {
    .abi = BO_EXTRAS_ABI,
    .summary = "a circular log, written in pieces and dropped by the sector",
    .options = options,
    .clear = clear,
    .rotate = rotate,
    .abandon = abandon,
    .push_reserve = push_reserve};
