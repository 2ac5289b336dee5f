/* The tools that may be watching this process. AddressSanitizer may be built in or preloaded, so its
 * calls are weak: each is NULL without it.
 */
#ifndef HARNESS_PLUGIN_CHECKERS_H
#define HARNESS_PLUGIN_CHECKERS_H

#include <stdbool.h>
#include <stddef.h>

/* For code that reaches into memory which the sanitizer keeps from the store. */
#define UNCHECKED __attribute__((no_sanitize("address")))
#define WEAK_SYMBOL(name) __asm__(name) __attribute__((weak))

extern void asan_unpoison(const volatile void *start, size_t size)
    WEAK_SYMBOL("__asan_unpoison_memory_region");
extern void asan_start_switch(void **fake_stack, const void *bottom, size_t size)
    WEAK_SYMBOL("__sanitizer_start_switch_fiber");
extern void asan_finish_switch(void *fake_stack, const void **old_bottom, size_t *old_size)
    WEAK_SYMBOL("__sanitizer_finish_switch_fiber");
extern void asan_poison(const volatile void *start, size_t size)
    WEAK_SYMBOL("__asan_poison_memory_region");
extern void sanitizer_on_death(void (*callback)(void)) WEAK_SYMBOL("__sanitizer_set_death_callback");

static inline bool under_asan(void)
{
    return asan_unpoison != NULL;
}

bool under_valgrind(void);
/* Safe in a signal handler. */
bool under_debugger(void);

#endif
