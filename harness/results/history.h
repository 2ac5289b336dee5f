/* Wear over time, in fixed memory: evenly spaced moments by bands of neighbouring pages.
 * When the moments run out, every other one is dropped and the spacing doubles.
 */
#ifndef HARNESS_RESULTS_HISTORY_H
#define HARNESS_RESULTS_HISTORY_H

#include <stdint.h>

enum { HISTORY_MOMENTS = 64, HISTORY_BANDS = 64 };

struct moment {
    uint64_t changes;
    uint32_t erases[HISTORY_BANDS]; /* of each band's most worn page */
};

struct history {
    uint32_t band_pages; /* the last band may have fewer */
    uint32_t count;
    uint64_t spacing; /* in changes */
    struct moment now;
    struct moment moments[HISTORY_MOMENTS];
};

void history_init(struct history *history, uint32_t pages);
/* `page` has now had `erases` erases. */
void history_erase(struct history *history, uint32_t page, uint32_t erases);
/* `changes` have now been made. */
void history_advance(struct history *history, uint64_t changes);
/* Adds the present as the last moment. Nothing may be added afterwards. */
void history_finish(struct history *history);

#endif
