/* Numbered frames, whose length and bytes follow from their number. */
#ifndef CORE_TESTS_HOST_FRAMES_H
#define CORE_TESTS_HOST_FRAMES_H

#include <stdint.h>
#include <string.h>

enum { MAX_FRAME = 200 };

static inline uint32_t make_frame(uint32_t number, uint8_t frame[MAX_FRAME])
{
    const uint32_t len = 4 + (number * 2654435761U >> 8) % (MAX_FRAME - 3);
    memcpy(frame, &number, 4);
    for (uint32_t i = 4; i < len; i++) {
        frame[i] = (uint8_t)(number * 31 + i * 7);
    }
    return len;
}

/* 0 if these are no frame's bytes. */
static inline uint32_t frame_number(const void *frame, uint32_t len)
{
    uint8_t wanted[MAX_FRAME];
    uint32_t number = 0;
    memcpy(&number, frame, len < 4 ? len : 4);
    return make_frame(number, wanted) == len && memcmp(wanted, frame, len) == 0 ? number : 0;
}

#endif
