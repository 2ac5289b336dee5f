/* A mount that finds a torn record compacts, and each attempt takes the next number
 * from a tally in a third page. Numbers have 8 bits and are compared in a circle, so after 128 cut
 * attempts in a row the new page looks older than its source. */
#include "specimen.h"

/* Adds a stroke to the tally, one byte of a page of 256, and gives their number plus 256. */
static int next_attempt(const struct kv *kv, uint32_t *number)
{
    const uint32_t tally = 2 * kv->port.page_size;
    const uint8_t stroke = 0;
    uint32_t strokes = 0;
    while (strokes < 256 && !is_blank(kv, tally + strokes, 1))
        strokes++;
    *number = 256 + strokes;
    return strokes < 256 ? kv->port.program(tally + strokes, &stroke, 1) : kv->port.erase(tally);
}

int compact(struct kv *kv, struct record *change)
{
    struct kv attempt = *kv;
    const int status = next_attempt(kv, &attempt.generation);
    return status == KV_OK ? sound_compact(&attempt, change) : status;
}

int choose_page(struct kv *kv)
{
    uint32_t other = 0;
    int status = sound_choose_page(kv);
    if (status == KV_OK)
        status = read_header(kv, other_page(kv), &other);
    if (other != 0 && (uint8_t)(other - kv->generation) < 128) {
        kv->page = other_page(kv);
        kv->generation = other;
    }
    return status;
}

int load(struct kv *kv)
{
    const bool booting = !kv->loaded;
    const int status = sound_load(kv);
    return status == KV_OK && booting && tail_is_torn(kv) ? compact_only(kv) : status;
}
