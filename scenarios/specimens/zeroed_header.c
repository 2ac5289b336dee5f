/* The generation is stored inverted, so that erasing can only make a page look older, and a word of
 * zeros commits it. But an erase starts by programming zeros, which makes the stale page the newest. */
#include "specimen.h"

int write_header(const struct kv *kv, uint32_t page, uint32_t generation)
{
    const uint32_t header[] = {~generation, 0};
    return kv->port.program(page, header, sizeof header);
}

int read_header(const struct kv *kv, uint32_t page, uint32_t *generation)
{
    uint32_t header[2] = {0};
    const int status = kv->port.read(page, header, sizeof header);
    *generation = header[1] == 0 ? ~header[0] : 0;
    return status;
}
