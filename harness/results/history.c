#include "harness/results/history.h"

void history_init(struct history *history, uint32_t pages)
{
    *history =
        (struct history){.band_pages = (pages + HISTORY_BANDS - 1) / HISTORY_BANDS, .spacing = 1};
}

void history_erase(struct history *history, uint32_t page, uint32_t erases)
{
    uint32_t *band = &history->now.erases[page / history->band_pages];
    if (erases > *band)
        *band = erases;
}

void history_advance(struct history *history, uint64_t changes)
{
    const uint64_t before = history->now.changes;
    history->now.changes = changes;
    if (changes == before || changes < (history->count + 1) * history->spacing)
        return;
    history->moments[history->count++] = history->now;
    if (history->count < HISTORY_MOMENTS)
        return;
    history->count /= 2;
    history->spacing *= 2;
    for (uint32_t i = 0; i < history->count; i++)
        history->moments[i] = history->moments[2 * i + 1];
}

void history_finish(struct history *history)
{
    if (history->count > 0 && history->moments[history->count - 1].changes == history->now.changes)
        history->count--;
    history->moments[history->count++] = history->now;
}
