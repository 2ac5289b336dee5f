#include "harness/plugin/object.h"

#include <unistd.h>

struct range object_segment_range(const struct object *object, const elf_segment *segment)
{
    uintptr_t start = object->base + segment->p_vaddr;
    return (struct range){start, start + segment->p_memsz};
}

static struct range find_segment(const struct object *object, uint32_t type)
{
    for (size_t i = 0; i < object->segment_count; i++)
        if (object->segments[i].p_type == type)
            return object_segment_range(object, &object->segments[i]);
    return (struct range){0};
}

bool object_holds(const struct object *object, uintptr_t address, uint32_t permission)
{
    for (size_t i = 0; i < object->segment_count; i++) {
        const elf_segment *segment = &object->segments[i];
        struct range range = object_segment_range(object, segment);
        if (segment->p_type == PT_LOAD && (segment->p_flags & permission) && address >= range.start &&
            address < range.end)
            return true;
    }
    return false;
}

static uintptr_t page_size(void)
{
    return (uintptr_t)sysconf(_SC_PAGESIZE);
}

struct range object_sealed_pages(const struct object *object)
{
    struct range range = find_segment(object, PT_GNU_RELRO);
    return (struct range){range.start & -page_size(), range.end & -page_size()};
}

elf_dynamic *object_dynamic_entries(const struct object *object)
{
    return (elf_dynamic *)find_segment(object, PT_DYNAMIC).start;
}

uintptr_t object_dynamic_value(const struct object *object, int64_t tag)
{
    for (const elf_dynamic *entry = object_dynamic_entries(object); entry && entry->d_tag != DT_NULL;
         entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* The loader relocates these addresses only where the dynamic section is writable. */
const void *object_dynamic_table(const struct object *object, int64_t tag)
{
    uintptr_t value = object_dynamic_value(object, tag);
    return (const void *)(value < object->base ? value + object->base : value);
}

const char *object_dynamic_string(const struct object *object, uintptr_t offset)
{
    return (const char *)object_dynamic_table(object, DT_STRTAB) + offset;
}
