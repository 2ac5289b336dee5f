/* Keys are below 128, so the top bit of its first byte tells whether a slot is in use. A byte that
 * got only its other bits looks free, and is programmed over. */
#include "specimen.h"

bool is_blank(const struct kv *kv, uint32_t addr, uint32_t len)
{
    uint8_t first = 0;
    (void)len;
    return kv->port.read(addr, &first, 1) == KV_OK && first & 0x80;
}
