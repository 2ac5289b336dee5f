#include "harness/base/hash.h"

#include <string.h>

static uint64_t load_little_endian(const uint8_t *bytes, size_t length)
{
    uint64_t word = 0;
    memcpy(&word, bytes, length);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length)
{
    const uint8_t *in = bytes;
    hash = hash_number(hash, length);
    for (; length >= sizeof hash; in += sizeof hash, length -= sizeof hash) {
        hash = hash_number(hash, load_little_endian(in, sizeof hash));
    }
    return length ? hash_number(hash, load_little_endian(in, length)) : hash;
}

uint64_t hash_string(uint64_t hash, const char *string)
{
    return string ? hash_bytes(hash, string, strlen(string)) : hash_number(hash, UINT64_MAX);
}
