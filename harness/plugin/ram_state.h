/* The side of ram.h that only the loader and the guard use. */
#ifndef HARNESS_PLUGIN_RAM_STATE_H
#define HARNESS_PLUGIN_RAM_STATE_H

#include <stdbool.h>

/* Takes the RAM as it is now for what a reset restores. With `watch`, writes may raise SIGSEGV. */
void ram_capture(bool watch);
/* Resets the RAM one last time. */
void ram_release(void);
/* For the SIGSEGV handler: true for a first write to a watched page, which may be retried. */
bool ram_note_write(const void *address);

#endif
