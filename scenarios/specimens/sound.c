/* The guide's store, with each private function made a weak symbol that a specimen can replace. */
#include "specimen.h"

#define static __attribute__((weak, visibility("hidden")))
#include "../guide/kv.c" // NOLINT(bugprone-suspicious-include)
#undef static

#define KEEP(name) extern __typeof__(name) sound_##name __attribute__((alias(#name)))

KEEP(read_header);
KEEP(write_header);
KEEP(read_record);
KEEP(write_record);
KEEP(choose_page);
KEEP(scan);
KEEP(load);
KEEP(compact);
KEEP(commit);
