/* Ends a call that does not return. It ticks only while runs are being made. */
#ifndef HARNESS_PLUGIN_WATCHDOG_H
#define HARNESS_PLUGIN_WATCHDOG_H

#include <signal.h>
#include <stdbool.h>

extern volatile sig_atomic_t watchdog_is_ticking;

/* Forgets what it has learnt of earlier stores. False if the system has no timer to give. */
bool watchdog_install(void);
void watchdog_start(void);
void watchdog_remove(void);

#endif
