/* A counter kept in each of the six stores, so that one loop can drive them all. */
#ifndef MICROBIT_COUNTERS_H
#define MICROBIT_COUNTERS_H

#include <brownout/store.h>

struct counter {
    const char *name;
    struct bo_log *log;
    int (*mount)(const struct bo_config *config);
    int (*save)(uint32_t count); /* one more than the last */
    /* BO_NOT_FOUND before the first save. BO_CORRUPT if a log of counts has a gap. */
    int (*load)(uint32_t *count);
};

enum { COUNTERS = 6 };
extern const struct counter counters[COUNTERS];

#endif
