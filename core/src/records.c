/* The keyed layer behind a queue of requests.
 *
 * 1. Each record carries the epoch in which it was saved. A factory reset starts the next one, so a
 *    single state record commits it. That is written twice, so that one bad bit cannot undo it.
 * 2. The oldest request is the change under way; `log.polling` says that it has begun.
 */
#include "keyed.h"

#include <brownout/records.h>

_Static_assert(offsetof(struct bo_records, keys) == sizeof(struct bo_log), "bo_keys_of");

enum { VERSION, EPOCH, PREFIX_LEN = 8, COLD_TURNS = 4, UNCHANGED = 1 };
static const uint32_t immortal = UINT32_MAX;

static bool is_of_past_epoch(struct bo_log *log, const struct bo_record *record)
{
    uint32_t epoch;
    return bo_key_len(record) != sizeof(uint32_t) || bo_len(record) < PREFIX_LEN ||
           (bo_fetch(log, record->value + sizeof(uint32_t), &epoch, sizeof epoch) &&
            epoch < log->header.counter);
}

int bo_records_mount(struct bo_records *records, const struct bo_config *config,
                     struct bo_key_slot *slots, uint32_t slot_count)
{
    struct bo_log *log = &records->log;
    bo_log_init(log, sizeof *records, config, &bo_keyed_policy, BO_KIND_RECORDS);
    log->key_limit = sizeof(uint32_t);
    records->keys.slots = slots;
    records->keys.capacity = slots != NULL ? slot_count : 0;
    records->keys.gone = is_of_past_epoch;
    const int status = bo_log_mount(log, BO_MAX_BLOCKS);
    records->keys.patience = COLD_TURNS * (uint32_t)log->header.blocks;
    return bo_leave(log, status);
}

int bo_records_submit(struct bo_records *records, struct bo_request *request)
{
    int status = bo_lock(&records->log);
    struct bo_request **link = &records->first;
    while (*link != NULL && *link != request) {
        link = &(*link)->next;
    }
    if (*link != NULL || (uint32_t)request->type > BO_REQUEST_FACTORY_RESET) {
        status = BO_INVALID;
    }
    if (status == BO_OK) {
        request->next = NULL;
        *link = request;
    }
    return bo_leave(&records->log, status);
}

void bo_records_cancel(struct bo_records *records)
{
    (void)bo_lock(&records->log);
    *(records->log.polling ? &records->first->next : &records->first) = NULL;
    (void)bo_leave(&records->log, BO_OK);
}

/* Fills in the prefix of a save. UNCHANGED if the record is as the request would leave it. */
static int prepare_save(struct bo_records *records, const struct bo_request *request,
                        const struct bo_record *old)
{
    struct bo_log *log = &records->log;
    uint32_t *prefix = records->prefix;
    const uint32_t epoch = request->type == BO_REQUEST_SAVE ? log->header.counter : immortal;
    if (request->data == NULL && request->len > 0) {
        return BO_INVALID;
    }
    if (old == NULL || bo_read(log, old, 0, prefix, PREFIX_LEN) != BO_OK) {
        prefix[VERSION] = 0;
    } else if (prefix[EPOCH] == epoch && bo_len(old) - PREFIX_LEN == request->len &&
               bo_same(log, (struct bo_bytes){request->data, 0}, old->value + PREFIX_LEN,
                       request->len)) {
        return UNCHANGED;
    }
    prefix[VERSION] = prefix[VERSION] == UINT32_MAX ? 1 : prefix[VERSION] + 1;
    prefix[EPOCH] = epoch;
    records->pairs[0].value = request->len > 0 ? request->data : "";
    records->pairs[0].len = request->len;
    return BO_OK;
}

static int begin(struct bo_records *records, const struct bo_request *request)
{
    struct bo_log *log = &records->log;
    struct bo_change change = {.pairs = records->pairs, .count = 1, .prefix = records->prefix};
    int status;
    if (request->type == BO_REQUEST_FACTORY_RESET) {
        records->prefix[0] = log->header.counter + 1;
        records->pairs[0] = records->pairs[1] =
            (struct bo_pair){NULL, 0, records->prefix, sizeof(uint32_t)};
        change.count = 2;
        change.is_state = true;
        status = log->header.counter < immortal - 1 ? BO_OK : BO_FULL;
    } else {
        struct bo_record old;
        records->pairs[0] = (struct bo_pair){&request->id, sizeof request->id, NULL, 0};
        status = bo_keyed_find(log, &request->id, sizeof request->id, &old);
        if (request->type != BO_REQUEST_DELETE) {
            change.prefix_len = PREFIX_LEN;
            status = prepare_save(records, request, status == BO_OK ? &old : NULL);
        }
    }
    return status != BO_OK ? status : bo_change_start(log, &change);
}

int bo_records_poll(struct bo_records *records)
{
    struct bo_log *log = &records->log;
    int status = bo_lock(log);
    struct bo_request *request = records->first;
    if (request == NULL) {
        return bo_leave(log, status);
    }
    if (!log->polling) {
        status = bo_refresh(log);
        status = status != BO_OK ? status : begin(records, request);
    }
    if (status == BO_OK) {
        log->budget = 1;
        status = bo_change_run(log);
    }
    log->polling = status == BO_BUSY;
    if (log->polling) {
        return bo_leave(log, BO_BUSY);
    }
    records->first = request->next;
    status = bo_leave(log, status == UNCHANGED ? BO_OK : status);
    if (request->listener != NULL) {
        request->listener(request, status);
    }
    (void)bo_lock(log);
    return bo_leave(log, records->first != NULL ? BO_BUSY : BO_OK);
}

int bo_records_read(struct bo_records *records, uint32_t id, void *buf, uint32_t capacity,
                    struct bo_record_info *info)
{
    struct bo_log *log = &records->log;
    struct bo_record record;
    uint32_t prefix[2];
    int status = bo_enter(log, false);
    if (status == BO_OK) {
        status = bo_keyed_find(log, &id, sizeof id, &record);
    }
    if (status == BO_OK) {
        status = bo_read(log, &record, 0, prefix, sizeof prefix);
    }
    if (status == BO_OK) {
        info->version = prefix[VERSION];
        info->immortal = prefix[EPOCH] == immortal;
        status = bo_copy_out(log, &record, PREFIX_LEN, buf, capacity, &info->len);
    }
    return bo_leave(log, status);
}

int bo_records_next(struct bo_records *records, struct bo_cursor *cursor, uint32_t *id)
{
    struct bo_log *log = &records->log;
    const struct bo_cursor before = *cursor;
    int status = bo_enter(log, false);
    /* Between polls, the cache may point to copies in a block that a walk does not reach yet. */
    if (log->opening) {
        bo_keyed_tell(log, BO_FORGET);
    }
    if (status == BO_OK) {
        status = bo_keyed_next(log, cursor);
    }
    if (status == BO_OK) {
        uint32_t len;
        status = bo_copy_key(log, &cursor->record, id, sizeof *id, &len);
    }
    return bo_leave_walk(log, status, cursor, &before);
}
