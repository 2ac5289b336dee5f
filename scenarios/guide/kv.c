/* A log of records on the active page, compacted onto the other page when it can take no more.
 *
 * 1. A record counts only if its checksum holds, and the log ends at the first that does not.
 * 2. A record goes only where every byte reads blank. Otherwise the store compacts.
 * 3. A page counts only once its header is valid. That is written last, and commits the compaction.
 * 4. The other page is always erased before use, however blank it looks.
 * 5. After a failed write, RAM is rebuilt from the flash: the write may have landed.
 *
 * It trusts a record that reads right once, so it does not survive weak bits (the `unstable` tear).
 */
#include "kv_format.h"

#include <string.h>

/* FNV-1a. */
static uint32_t checksum(uint32_t sum, const void *data, size_t len)
{
    for (size_t i = 0; i < len; i++)
        sum = (sum ^ ((const uint8_t *)data)[i]) * 16777619U;
    return sum;
}

static uint32_t padded(const struct kv *kv, uint32_t len)
{
    return (len + kv->port.unit - 1) & ~(kv->port.unit - 1);
}

static uint32_t other_page(const struct kv *kv)
{
    return kv->port.page_size - kv->page;
}

static uint32_t first_record(const struct kv *kv, uint32_t page)
{
    return page + padded(kv, sizeof(struct header));
}

/* Whether `len` bytes at `addr` lie within the page that starts at `page`. */
static bool fits(const struct kv *kv, uint32_t page, uint32_t addr, uint32_t len)
{
    return addr + len <= page + kv->port.page_size;
}

static bool is_blank(const struct kv *kv, uint32_t addr, uint32_t len)
{
    uint8_t chunk[64];
    for (uint32_t part; len > 0; addr += part, len -= part) {
        part = len < sizeof chunk ? len : sizeof chunk;
        if (kv->port.read(addr, chunk, part) != KV_OK)
            return false;
        for (uint32_t i = 0; i < part; i++)
            if (chunk[i] != kv->port.erased)
                return false;
    }
    return true;
}

/* ---- Headers and records ---- */

/* Gives generation 0 for a page without a valid header. */
static int read_header(const struct kv *kv, uint32_t page, uint32_t *generation)
{
    struct header header;
    const int status = kv->port.read(page, &header, sizeof header);
    const bool valid = status == KV_OK && header.magic == KV_MAGIC &&
                       header.check == checksum(KV_MAGIC, &header.generation, sizeof header.generation);
    *generation = valid ? header.generation : 0;
    return status == KV_UNREADABLE ? KV_OK : status;
}

static int write_header(const struct kv *kv, uint32_t page, uint32_t generation)
{
    const struct header header = {KV_MAGIC, generation,
                                  checksum(KV_MAGIC, &generation, sizeof generation)};
    uint8_t bytes[KV_MAX_UNIT];
    memset(bytes, kv->port.erased, sizeof bytes);
    memcpy(bytes, &header, sizeof header);
    return kv->port.program(page, bytes, padded(kv, sizeof header));
}

static uint32_t record_size(const struct kv *kv, const struct record *record)
{
    return padded(kv, RECORD_HEAD + record->len);
}

static uint32_t record_check(const struct record *record)
{
    uint8_t head[offsetof(struct record, check)];
    memcpy(head, record, sizeof head);
    return checksum(checksum(KV_MAGIC, head, sizeof head), record->value, record->len);
}

/* Reads from the active page. KV_MISSING if no valid record is there. */
static int read_record(const struct kv *kv, uint32_t addr, struct record *record)
{
    if (!fits(kv, kv->page, addr, RECORD_HEAD))
        return KV_MISSING;
    int status = kv->port.read(addr, record, RECORD_HEAD);
    if (status == KV_OK &&
        (record->len > KV_MAX_VALUE || !fits(kv, kv->page, addr, RECORD_HEAD + record->len)))
        return KV_MISSING;
    if (status == KV_OK)
        status = kv->port.read(addr + RECORD_HEAD, record->value, record->len);
    if (status == KV_UNREADABLE || (status == KV_OK && record->check != record_check(record)))
        return KV_MISSING;
    return status;
}

static int write_record(const struct kv *kv, uint32_t addr, struct record *record)
{
    const uint32_t size = record_size(kv, record);
    memset(record->value + record->len, kv->port.erased, size - RECORD_HEAD - record->len);
    return kv->port.program(addr, record, size);
}

/* ---- The index ---- */

/* The key's place in the index, or `kv->count`. */
static uint32_t find(const struct kv *kv, uint32_t key)
{
    uint32_t i = 0;
    while (i < kv->count && kv->index[i].key != key)
        i++;
    return i;
}

/* Takes in the record at the end of the log. */
static void advance(struct kv *kv, const struct record *record)
{
    const uint32_t i = find(kv, record->key);
    if (record->removed && i < kv->count) {
        memmove(&kv->index[i], &kv->index[i + 1], (--kv->count - i) * sizeof kv->index[0]);
    } else if (!record->removed && i < KV_MAX_KEYS) {
        kv->index[i].key = record->key;
        kv->index[i].addr = kv->end;
        kv->count += i == kv->count;
    }
    kv->end += record_size(kv, record);
}

static int choose_page(struct kv *kv)
{
    uint32_t first = 0;
    uint32_t second = 0;
    int status = read_header(kv, 0, &first);
    if (status == KV_OK)
        status = read_header(kv, kv->port.page_size, &second);
    kv->page = first > second ? 0 : kv->port.page_size;
    kv->generation = first > second ? first : second;
    return status;
}

static int scan(struct kv *kv)
{
    struct record record;
    int status;
    while ((status = read_record(kv, kv->end, &record)) == KV_OK)
        advance(kv, &record);
    return status == KV_MISSING ? KV_OK : status;
}

static int load(struct kv *kv)
{
    int status = choose_page(kv);
    kv->count = 0;
    kv->end = first_record(kv, kv->page);
    if (status == KV_OK && kv->generation != 0)
        status = scan(kv);
    kv->loaded = status == KV_OK;
    return status;
}

/* ---- Changes ---- */

static int append_to_other(const struct kv *kv, uint32_t *end, struct record *record)
{
    const uint32_t addr = *end;
    *end += record_size(kv, record);
    return fits(kv, other_page(kv), *end, 0) ? write_record(kv, addr, record) : KV_NO_ROOM;
}

/* Writes the contents, as `change` leaves them, to the other page. So a removal always fits. */
static int copy_records(const struct kv *kv, struct record *change)
{
    uint32_t end = first_record(kv, other_page(kv));
    int status = KV_OK;
    for (uint32_t i = 0; status == KV_OK && i < kv->count; i++) {
        struct record record;
        if (kv->index[i].key == change->key)
            status = change->removed ? KV_OK : append_to_other(kv, &end, change);
        else if ((status = read_record(kv, kv->index[i].addr, &record)) == KV_OK)
            status = append_to_other(kv, &end, &record);
    }
    if (status == KV_OK && !change->removed && find(kv, change->key) == kv->count)
        status = append_to_other(kv, &end, change);
    return status == KV_MISSING ? KV_FLASH_FAILED : status;
}

static int compact(struct kv *kv, struct record *change)
{
    int status = kv->port.erase(other_page(kv));
    if (status == KV_OK)
        status = copy_records(kv, change);
    if (status == KV_OK)
        status = write_header(kv, other_page(kv), kv->generation + 1);
    return status;
}

static int commit(struct kv *kv, struct record *change)
{
    const uint32_t size = record_size(kv, change);
    const bool appends =
        kv->generation != 0 && fits(kv, kv->page, kv->end, size) && is_blank(kv, kv->end, size);
    change->check = record_check(change);
    const int status = appends ? write_record(kv, kv->end, change) : compact(kv, change);
    if (appends && status == KV_OK)
        advance(kv, change);
    else
        load(kv); /* if this fails, the next call tries again */
    return status;
}

/* KV_MISSING if the key is not there; else `*i` is its place in the index. */
static int look_up(struct kv *kv, uint32_t key, uint32_t *i)
{
    const int status = kv->loaded ? KV_OK : load(kv);
    *i = find(kv, key);
    return status == KV_OK && *i == kv->count ? KV_MISSING : status;
}

int kv_mount(struct kv *kv, const struct kv_port *port)
{
    if (port->unit > KV_MAX_UNIT || port->page_size < 2 * KV_MAX_UNIT)
        return KV_BAD_ARGUMENT;
    kv->port = *port;
    return load(kv);
}

int kv_set(struct kv *kv, uint32_t key, const void *value, uint32_t len)
{
    uint32_t i;
    if (len > KV_MAX_VALUE)
        return KV_BAD_ARGUMENT;
    const int status = look_up(kv, key, &i);
    if (status != KV_OK && status != KV_MISSING)
        return status;
    if (i == KV_MAX_KEYS)
        return KV_NO_ROOM;
    struct record record = {.key = key, .len = (uint16_t)len};
    if (len > 0)
        memcpy(record.value, value, len);
    return commit(kv, &record);
}

int kv_get(struct kv *kv, uint32_t key, void *buf, uint32_t capacity, uint32_t *len)
{
    struct record record;
    uint32_t i;
    int status = look_up(kv, key, &i);
    if (status == KV_OK)
        status = read_record(kv, kv->index[i].addr, &record);
    if (status != KV_OK)
        return status;
    if (record.len > capacity)
        return KV_BAD_ARGUMENT;
    if (record.len > 0)
        memcpy(buf, record.value, record.len);
    *len = record.len;
    return KV_OK;
}

int kv_remove(struct kv *kv, uint32_t key)
{
    struct record record = {.key = key, .removed = 1};
    uint32_t i;
    const int status = look_up(kv, key, &i);
    return status == KV_OK ? commit(kv, &record) : status;
}
