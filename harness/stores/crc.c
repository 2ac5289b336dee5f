/* CRC-32C by the processor's own instruction, where it has one. */
#include "harness/stores/setup.h"

#include <string.h>

#if defined(__x86_64__)
#include <nmmintrin.h>

__attribute__((target("sse4.2"))) uint32_t host_crc32c(uint32_t crc, const void *data, uint32_t len)
{
    if (!__builtin_cpu_supports("sse4.2")) {
        return bo_crc32c(crc, data, len);
    }
    const uint8_t *bytes = data;
    uint64_t state = ~crc;
    for (uint64_t word; len >= sizeof word; len -= (uint32_t)sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        state = _mm_crc32_u64(state, word);
    }
    if ((len & sizeof(uint32_t)) != 0) {
        uint32_t word;
        memcpy(&word, bytes, sizeof word);
        state = _mm_crc32_u32((uint32_t)state, word);
        bytes += sizeof word;
    }
    if ((len & sizeof(uint16_t)) != 0) {
        uint16_t word;
        memcpy(&word, bytes, sizeof word);
        state = _mm_crc32_u16((uint32_t)state, word);
        bytes += sizeof word;
    }
    if ((len & 1) != 0) {
        state = _mm_crc32_u8((uint32_t)state, *bytes);
    }
    return ~(uint32_t)state;
}
#else
uint32_t host_crc32c(uint32_t crc, const void *data, uint32_t len)
{
    return bo_crc32c(crc, data, len);
}
#endif
