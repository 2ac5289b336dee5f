/* One shared object as the loader mapped it: its segments and its dynamic section. */
#ifndef HARNESS_PLUGIN_OBJECT_H
#define HARNESS_PLUGIN_OBJECT_H

#include "harness/plugin/elf_file.h"

#include <link.h>
#include <stdbool.h>

typedef ElfW(Phdr) elf_segment;
typedef ElfW(Sym) elf_symbol;
typedef ElfW(Dyn) elf_dynamic;
typedef ElfW(Rela) elf_relocation;

struct object {
    const char *path;
    uintptr_t base;
    const elf_segment *segments;
    size_t segment_count;
    size_t tls_module;
    bool is_plugin; /* and not one of its libraries */
    bool is_cxx_library;
    struct elf_file file; /* opened when a name is first wanted */
};

struct range {
    uintptr_t start;
    uintptr_t end;
};

struct range object_segment_range(const struct object *object, const elf_segment *segment);
bool object_holds(const struct object *object, uintptr_t address, uint32_t permission);
/* The pages that the loader made read-only once it had relocated them. */
struct range object_sealed_pages(const struct object *object);
elf_dynamic *object_dynamic_entries(const struct object *object);
uintptr_t object_dynamic_value(const struct object *object, int64_t tag);
const void *object_dynamic_table(const struct object *object, int64_t tag);
const char *object_dynamic_string(const struct object *object, uintptr_t offset);

#endif
