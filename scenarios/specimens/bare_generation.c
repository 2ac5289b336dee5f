/* The generation stands between two marks, with no checksum. An erase that moves along the page takes
 * a mark first; one that lifts bits all over it can raise the generation of the stale page. */
#include "specimen.h"

enum { MARK = 0x5A };

int write_header(const struct kv *kv, uint32_t page, uint32_t generation)
{
    const uint8_t header[] = {MARK, (uint8_t)generation, (uint8_t)(generation >> 8), MARK};
    return kv->port.program(page, header, sizeof header);
}

int read_header(const struct kv *kv, uint32_t page, uint32_t *generation)
{
    uint8_t header[4] = {0};
    const int status = kv->port.read(page, header, sizeof header);
    *generation = header[0] == MARK && header[3] == MARK ? (uint32_t)(header[1] | header[2] << 8) : 0;
    return status;
}
