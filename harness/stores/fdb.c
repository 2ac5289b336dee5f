/* The database gives out the IDs, so a scenario's key is stored as the first four bytes of its record.
 * A table in RAM leads from keys to IDs. It may name records that are gone: no ID is ever used twice.
 */
#include "harness/stores/setup.h"

#include <brownout/fdb_index.h>
#include <stddef.h>

enum { TYPE = 1, MOST_KEYS = 1024 };

static struct bo_fdb db;
static struct setup setup;
static bool failed; /* a change may have happened without the table knowing */
static uint32_t key_count;
static uint32_t keys[MOST_KEYS];
static uint32_t ids[MOST_KEYS];

static int load_table(void)
{
    struct bo_fdb_index index;
    struct bo_fdb_record record;
    bo_fdb_index_init(&index, &db, TYPE, sizeof *keys, ids, MOST_KEYS);
    int status = bo_fdb_index_count(&index, &key_count);
    for (uint32_t i = 0; i < key_count && status == BO_OK; i++) {
        status = bo_fdb_index_at(&index, i, &keys[i], &record);
    }
    return status;
}

static int open_database(void)
{
    const int status = answer(bo_fdb_mount(&db, &setup.config, setup.slots, setup.slot_count));
    failed = status != BO_OK;
    return failed ? status : load_table();
}

static int mount(const struct bo_host *host)
{
    setup = setup_read(host);
    return open_database();
}

static int changed(int status)
{
    failed = status == BO_IO;
    return answer(status);
}

static int maintain(void)
{
    return changed(bo_fdb_compact(&db));
}

/* Puts the key's newest ID in the handle, or 0. */
static struct bo_fdb_record handle_of(uint32_t key)
{
    uint32_t i = key_count;
    while (i > 0 && keys[i - 1] != key) {
        i--;
    }
    return (struct bo_fdb_record){.id = i > 0 ? ids[i - 1] : 0};
}

static int put(uint32_t key, const uint32_t *parent, const void *value, uint32_t len)
{
    const struct bo_fdb_data data = {&key, sizeof key, value, len};
    int status = failed ? open_database() : BO_OK;
    if (status == BO_OK) {
        status = bo_fdb_replace(&db, handle_of(key).id, &data);
    }
    if (status != BO_NOT_FOUND) {
        return changed(status);
    }
    const uint32_t parent_id = parent != NULL ? handle_of(*parent).id : 0;
    if (parent != NULL && parent_id == 0) {
        return BO_NOT_FOUND;
    }
    status = key_count == MOST_KEYS ? load_table() : BO_OK;
    if (status != BO_OK || key_count == MOST_KEYS) {
        return status != BO_OK ? status : BO_FULL;
    }
    struct bo_fdb_record record;
    status = bo_fdb_insert(&db, TYPE, parent_id, &data, &record);
    if (status == BO_OK) {
        keys[key_count] = key;
        ids[key_count++] = record.id;
    }
    return changed(status);
}

static int set(uint32_t key, const void *value, uint32_t len)
{
    return put(key, NULL, value, len);
}

static int set_child(uint32_t key, uint32_t parent, const void *value, uint32_t len)
{
    return put(key, &parent, value, len);
}

static int get(uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    struct bo_fdb_record record;
    const int status = bo_fdb_find(&db, handle_of(key).id, &record);
    if (status != BO_OK) {
        return answer(status);
    }
    *len = record.len - (uint32_t)sizeof key;
    return answer(*len > capacity ? BO_TOO_BIG : bo_fdb_read(&db, &record, sizeof key, buf, *len));
}

static int remove_key(uint32_t key)
{
    const int status = failed ? open_database() : BO_OK;
    return changed(status != BO_OK ? status : bo_fdb_delete(&db, handle_of(key).id));
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_MAP,
                                            .name = "fdb",
                                            .mount = mount,
                                            .maintain = maintain,
                                            .set = set,
                                            .get = get,
                                            .remove = remove_key};

static const struct bo_option options[] = {COMMON_OPTIONS, {NULL, NULL, NULL}};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .summary = "related records, with a cascading delete",
                                          .options = options,
                                          .set_child = set_child};
