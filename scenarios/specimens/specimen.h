/* A specimen is the guide's sound store (../guide/kv.c) with a step or two replaced.
 *
 * Its file defines those steps under the names below, and the linker prefers them to the sound ones. A
 * replacement for a STEP reaches the one that it replaces as `sound_NAME`.
 */
#ifndef SPECIMEN_H
#define SPECIMEN_H

#include "../guide/kv_format.h"

#include <string.h>

#define STEP(type, name, ...) type name(__VA_ARGS__), sound_##name(__VA_ARGS__)

#pragma GCC visibility push(hidden)

/* Helpers, which no specimen replaces. */
uint32_t padded(const struct kv *kv, uint32_t len);
uint32_t other_page(const struct kv *kv);
uint32_t first_record(const struct kv *kv, uint32_t page);
uint32_t record_size(const struct kv *kv, const struct record *record);
uint32_t find(const struct kv *kv, uint32_t key);
void advance(struct kv *kv, const struct record *record);

/* Steps. */
bool fits(const struct kv *kv, uint32_t page, uint32_t addr, uint32_t len);
bool is_blank(const struct kv *kv, uint32_t addr, uint32_t len);
STEP(int, read_header, const struct kv *kv, uint32_t page, uint32_t *generation);
STEP(int, write_header, const struct kv *kv, uint32_t page, uint32_t generation);
uint32_t record_check(const struct record *record);
STEP(int, read_record, const struct kv *kv, uint32_t addr, struct record *record);
STEP(int, write_record, const struct kv *kv, uint32_t addr, struct record *record);
STEP(int, choose_page, struct kv *kv);
STEP(int, scan, struct kv *kv);
STEP(int, load, struct kv *kv);
int copy_records(const struct kv *kv, struct record *change);
STEP(int, compact, struct kv *kv, struct record *change);
STEP(int, commit, struct kv *kv, struct record *change);

#pragma GCC visibility pop

/* The specimens' scenarios keep within these. */
enum { LARGEST_PAGE = 1024, UNUSED_KEY = 1000 };

/* Whether anything but blank flash follows the log. */
static inline bool tail_is_torn(const struct kv *kv)
{
    return !is_blank(kv, kv->end, kv->page + kv->port.page_size - kv->end);
}

/* Compacts with no change, and reloads. */
static inline int compact_only(struct kv *kv)
{
    struct record nothing = {.key = UNUSED_KEY, .removed = 1};
    const int status = compact(kv, &nothing);
    return status == KV_OK ? sound_load(kv) : status;
}

/* A compaction that erases its source as soon as it has committed. This alone is no flaw. */
static inline int compact_and_erase_source(struct kv *kv, struct record *change)
{
    const int status = sound_compact(kv, change);
    return status == KV_OK ? kv->port.erase(kv->page) : status;
}

#endif
