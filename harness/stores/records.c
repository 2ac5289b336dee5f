/* Each change is submitted, and polled until its listener has the result. */
#include "harness/stores/setup.h"

#include <brownout/records.h>
#include <stddef.h>

enum { LONGEST_QUEUE = 1024 };

static struct bo_records records;

struct outcome {
    uint32_t heard;
    int status;
};

static int mount(const struct bo_host *host)
{
    const struct setup setup = setup_read(host);
    return answer(bo_records_mount(&records, &setup.config, setup.slots, setup.slot_count));
}

static int maintain(void)
{
    return answer(bo_maintain(&records.log));
}

/* Listeners must be called in order. */
static void listen(struct bo_request *request, int result)
{
    struct outcome *outcome = request->context;
    outcome->status = request->user_type == outcome->heard++ ? result : BO_CORRUPT;
    if (outcome->status == BO_NOT_FOUND && request->type == BO_REQUEST_DELETE) {
        outcome->status = BO_OK;
    }
}

/* Stops at the first failure, as the verb `queued` asks. */
static int carry_out(struct bo_request *requests, uint32_t count)
{
    struct outcome outcome = {0, BO_OK};
    for (uint32_t i = 0; i < count && outcome.status == BO_OK; i++) {
        requests[i].listener = listen;
        requests[i].user_type = i;
        requests[i].context = &outcome;
        outcome.status = bo_records_submit(&records, &requests[i]);
    }
    while (outcome.status == BO_OK && bo_records_poll(&records) == BO_BUSY) {
    }
    bo_records_cancel(&records);
    return answer(outcome.status == BO_OK && outcome.heard != count ? BO_CORRUPT : outcome.status);
}

static int request(enum bo_request_type type, uint32_t id, const void *data, uint32_t len)
{
    return carry_out(&(struct bo_request){.type = type, .id = id, .data = data, .len = len}, 1);
}

static int set(uint32_t key, const void *value, uint32_t len)
{
    return request(BO_REQUEST_SAVE, key, value, len);
}

static int set_immortal(uint32_t key, const void *value, uint32_t len)
{
    return request(BO_REQUEST_SAVE_IMMORTAL, key, value, len);
}

static int remove_key(uint32_t key)
{
    return request(BO_REQUEST_DELETE, key, NULL, 0);
}

static int clear(void)
{
    return request(BO_REQUEST_FACTORY_RESET, 0, NULL, 0);
}

static int queued(const struct bo_edit *edits, uint32_t count)
{
    struct bo_request requests[LONGEST_QUEUE];
    if (count > LONGEST_QUEUE) {
        return BO_INVALID;
    }
    for (uint32_t i = 0; i < count; i++) {
        const struct bo_edit *edit = &edits[i];
        requests[i] =
            (struct bo_request){.type = edit->value != NULL ? BO_REQUEST_SAVE : BO_REQUEST_DELETE,
                                .id = edit->key,
                                .data = edit->value,
                                .len = edit->len};
    }
    return carry_out(requests, count);
}

static int get(uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    struct bo_record_info info = {0};
    const int status = bo_records_read(&records, key, buf, capacity, &info);
    *len = info.len;
    return answer(status);
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_MAP,
                                            .name = "records",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .set = set,
                                            .get = get,
                                            .remove = remove_key};

static const struct bo_option options[] = {COMMON_OPTIONS, {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .summary = "versioned records, saved in the background",
                                          .options = options,
                                          .clear = clear,
                                          .queued = queued,
                                          .set_immortal = set_immortal};
