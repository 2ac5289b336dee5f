/* A toy store with every verb, built as a map and as a queue, with and without `sync`.
 * It is sound unless `store.options.flaw` names one of the flaws below.
 */
#include "harness/engine/tests/toy_log.h"

#include <brownout/extras.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* An item is these bytes, then its value. */
enum { KEY, PARENT, IMMORTAL, SIZE, VALUE };
enum { NO_PARENT = 0xFF, MOST_VALUE = 32 };

static const struct bo_host *host;
static struct toy_contents now, saved;
static uint32_t capacity, unsynced;
static bool was_torn;

static uint32_t next(uint32_t at)
{
    return at + VALUE + now.bytes[at + SIZE];
}

static uint32_t find(uint32_t key)
{
    uint32_t at = 0;
    while (at < now.size && now.bytes[at + KEY] != key)
        at = next(at);
    return at;
}

static void drop(uint32_t at)
{
    uint32_t after = next(at);
    memmove(now.bytes + at, now.bytes + after, now.size - after);
    now.size -= after - at;
}

static int append(uint32_t key, uint32_t parent, bool immortal, const void *value, uint32_t len)
{
    if (len > MOST_VALUE || key >= NO_PARENT)
        return BO_INVALID;
    if (now.size + VALUE + len > capacity || (was_torn && toy_flaw("refuse")))
        return BO_FULL;
    memcpy(now.bytes + now.size, (uint8_t[]){(uint8_t)key, (uint8_t)parent, immortal, (uint8_t)len},
           VALUE);
    memcpy(now.bytes + now.size + VALUE, value, len);
    now.size += VALUE + len;
    return BO_OK;
}

static int flush(void)
{
    int status = toy_save(&now);
    if (status == BO_OK)
        saved = now;
    now = saved;
    unsynced = 0;
    return status;
}

/* Ends a change that began with the contents `before`. */
static int commit(int status, const struct toy_contents *before)
{
    if (status != BO_OK) {
        if (!toy_flaw("full_loses"))
            now = *before;
        return status;
    }
    return TOY_SYNCS && ++unsynced < 4 ? BO_OK : flush();
}

static int toy_sync(void)
{
    return unsynced == 0 || toy_flaw("lazy_sync") ? BO_OK : flush();
}

/* The ways in which a store can take its process along, past any guard. */
static void misbehave(void)
{
    sigset_t all;
    sigfillset(&all);
    if (toy_flaw("exit"))
        syscall(SYS_exit_group, 7);
    if (toy_flaw("kill"))
        kill(getpid(), SIGKILL);
    if (toy_flaw("wedge") && syscall(SYS_rt_sigprocmask, SIG_BLOCK, &all, NULL, sizeof(uint64_t)) == 0)
        for (volatile bool spins = true; spins;)
            continue;
}

static uint32_t promises(const struct bo_host *the_host)
{
    return the_host->option("wipe") ? BO_EMPTY_AT_BOOT : 0;
}

static int mount(const struct bo_host *the_host)
{
    host = the_host;
    capacity =
        host->option("capacity") ? (uint32_t)strtoul(host->option("capacity"), NULL, 10) : TOY_BYTES;
    was_torn = toy_load(host, &now);
    if (was_torn || host->option("always"))
        misbehave();
    if (promises(host) && !toy_flaw("no_wipe"))
        now.size = 0;
    saved = now;
    if (was_torn && now.size > 0 && toy_flaw("drop_oldest"))
        drop(0);
    if (was_torn && now.size > 0 && toy_flaw("repeat_oldest"))
        append(0, NO_PARENT, false, now.bytes + VALUE, now.bytes[SIZE]);
    /* The repair is sound on flash; only this boot's RAM is wrong, and only a change shows it. */
    if (was_torn && toy_flaw("stale_ram"))
        return flush();
    return BO_OK;
}

/* ---- Map ---- */

static int put(uint32_t key, uint32_t parent, bool immortal, const void *value, uint32_t len)
{
    uint32_t at = find(key);
    if (at < now.size) {
        parent = now.bytes[at + PARENT];
        drop(at);
    } else if (parent != NO_PARENT && find(parent) == now.size) {
        return BO_NOT_FOUND;
    }
    return append(key, parent, immortal, value, len);
}

static void take(uint32_t key)
{
    if (find(key) == now.size)
        return;
    drop(find(key));
    for (uint32_t at = 0; at < now.size && !toy_flaw("orphans");) {
        bool child = now.bytes[at + PARENT] == key;
        if (child)
            take(now.bytes[at + KEY]);
        at = child ? 0 : next(at);
    }
}

static int set_child(uint32_t key, uint32_t parent, const void *value, uint32_t len)
{
    struct toy_contents before = now;
    if (was_torn && toy_flaw("stale_ram"))
        now.size = 0;
    return commit(put(key, parent, false, value, len), &before);
}

static int set(uint32_t key, const void *value, uint32_t len)
{
    return set_child(key, NO_PARENT, value, len);
}

static int set_immortal(uint32_t key, const void *value, uint32_t len)
{
    struct toy_contents before = now;
    return commit(put(key, NO_PARENT, !toy_flaw("mortal"), value, len), &before);
}

static int get(uint32_t key, void *buf, uint32_t room, uint32_t *len)
{
    uint32_t at = find(toy_flaw("even_keys") ? key & ~1U : key);
    if (at == now.size || room < now.bytes[at + SIZE])
        return at == now.size ? BO_NOT_FOUND : BO_INVALID;
    *len = now.bytes[at + SIZE];
    memcpy(buf, now.bytes + at + VALUE, *len);
    if (was_torn && host->option("stray"))
        ((uint8_t *)buf)[room - 1 + strtoul(host->option("stray"), NULL, 10)] = 0;
    return BO_OK;
}

static int remove_key(uint32_t key)
{
    if (find(key) == now.size)
        return BO_NOT_FOUND;
    take(key);
    return commit(BO_OK, &now);
}

static int edit(const struct bo_edit *edits, uint32_t count)
{
    struct toy_contents before = now;
    int status = BO_OK;
    for (uint32_t i = 0; i < count && status == BO_OK; i++) {
        if (edits[i].value)
            status = put(edits[i].key, NO_PARENT, false, edits[i].value, edits[i].len);
        else
            take(edits[i].key);
    }
    return commit(status, &before);
}

static int queued(const struct bo_edit *edits, uint32_t count)
{
    int status = BO_OK;
    for (uint32_t i = 0; i < count && status == BO_OK; i++)
        status = edit(&edits[toy_flaw("backwards") ? count - 1 - i : i], 1);
    return status;
}

static int batch(const struct bo_edit *edits, uint32_t count)
{
    return (toy_flaw("split_batch") ? queued : edit)(edits, count);
}

static int clear(void)
{
    for (uint32_t at = 0; at < now.size;) {
        if (now.bytes[at + IMMORTAL])
            at = next(at);
        else
            drop(at);
    }
    for (uint32_t at = 0; at < now.size; at = next(at))
        if (find(now.bytes[at + PARENT]) == now.size)
            now.bytes[at + PARENT] = NO_PARENT;
    return commit(BO_OK, &now);
}

/* ---- Queue ---- */

static int push(const void *data, uint32_t len)
{
    struct toy_contents before = now;
    while (host->option("overwrite") && now.size > 0 && now.size + VALUE + len > capacity)
        drop(0);
    return commit(append(0, NO_PARENT, false, data, len), &before);
}

static int pop(void)
{
    if (now.size == 0)
        return BO_NOT_FOUND;
    drop(0);
    return commit(BO_OK, &now);
}

static int walk(bo_visit *visit, void *ctx)
{
    for (uint32_t at = 0; at < now.size; at = next(at))
        visit(ctx, now.bytes + at + VALUE, now.bytes[at + SIZE]);
    return BO_OK;
}

static int rotate(void)
{
    for (int i = 0; i < 2 && now.size > 0; i++)
        drop(0);
    return commit(BO_OK, &now);
}

static int abandon(const void *data, uint32_t len)
{
    return toy_flaw("serve_abandoned") ? push(data, len) : commit(BO_OK, &now);
}

static int drain(uint32_t most, bo_visit *visit, void *ctx)
{
    int status = BO_OK;
    for (uint32_t i = 0; i < most && now.size > 0 && status == BO_OK; i++) {
        struct toy_contents before = now;
        if (toy_flaw("drop_first"))
            status = pop();
        /* A write after the pop gives a cut the chance to see it. */
        if (toy_flaw("drop_first") && status == BO_OK)
            status = flush();
        visit(ctx, before.bytes + VALUE, before.bytes[SIZE]);
        if (!toy_flaw("drop_first"))
            status = pop();
    }
    return status;
}

static int relay(const void *data, uint32_t len, bo_visit *visit, void *ctx)
{
    int status = toy_flaw("overtake") ? BO_OK : drain(UINT32_MAX, visit, ctx);
    if (status == BO_OK)
        visit(ctx, data, len);
    return status;
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = TOY_MODEL,
                                            .name = "toy",
                                            .mount = mount,
                                            .sync = TOY_SYNCS ? toy_sync : NULL,
                                            .set = set,
                                            .get = get,
                                            .remove = remove_key,
                                            .push = push,
                                            .pop = pop,
                                            .walk = walk};

const struct bo_extras brownout_extras = {.abi = BO_EXTRAS_ABI,
                                          .promises = promises,
                                          .clear = clear,
                                          .batch = batch,
                                          .queued = queued,
                                          .set_immortal = set_immortal,
                                          .set_child = set_child,
                                          .rotate = rotate,
                                          .abandon = abandon,
                                          .push_reserve = push,
                                          .drain = drain,
                                          .relay = relay};
