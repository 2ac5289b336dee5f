/* The guide's store with one odd habit, named by `store.options.habit`. None of them is a flaw. */
#include "../kv_port.h"

#include <string.h>
#include <time.h>

enum { OWN_KEY = 1000 }; /* outside the workload's */

static const struct bo_host *booted;

static bool habit_is(const char *name)
{
    return strcmp(booted->option("habit"), name) == 0;
}

static int write_own_key(void)
{
    struct timespec now = {0};
    if (habit_is("stamps_the_time"))
        clock_gettime(CLOCK_MONOTONIC, &now);
    return from_store(kv_set(&store, OWN_KEY, &now.tv_nsec, 4));
}

static int boot(const struct bo_host *given)
{
    booted = given;
    if (habit_is("mounts_late"))
        return BO_OK;
    const int status = mount(given);
    const bool writes = habit_is("writes_at_boot") || habit_is("stamps_the_time");
    return status == BO_OK && writes ? write_own_key() : status;
}

static int wake(void)
{
    return host && !habit_is("mounts_for_each_call") ? BO_OK : mount(booted);
}

static int get(uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    int status = wake();
    if (habit_is("scribbles")) {
        memset(buf, 0xA5, capacity);
        *len = UINT32_MAX;
    }
    if (status == BO_OK && habit_is("writes_to_read") && key == 0)
        status = write_own_key();
    return status == BO_OK ? from_store(kv_get(&store, key, buf, capacity, len)) : status;
}

static int set(uint32_t key, const void *value, uint32_t len)
{
    int status = wake();
    if (status == BO_OK)
        status = from_store(kv_set(&store, key, value, len));
    if (status == BO_IO && habit_is("retries"))
        status = from_store(kv_set(&store, key, value, len));
    /* A failure here reports a change as failed that has been made. */
    return status == BO_OK && habit_is("writes_twice") ? write_own_key() : status;
}

static int remove_key(uint32_t key)
{
    const int status = wake();
    return status == BO_OK ? from_store(kv_remove(&store, key)) : status;
}

const struct bo_adapter brownout_adapter = {
    .abi = BO_ADAPTER_ABI,
    .model = BO_MODEL_MAP,
    .mount = boot,
    .set = set,
    .get = get,
    .remove = remove_key,
};
