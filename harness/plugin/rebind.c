#include "harness/plugin/rebind.h"

#include "harness/base/alloc.h"
#include "harness/plugin/hooks.h"

#include <string.h>
#include <sys/mman.h>

/* The relocations that leave a symbol's plain address in a word. */
#if defined(__x86_64__)
static const uint32_t address_relocations[] = {R_X86_64_JUMP_SLOT, R_X86_64_GLOB_DAT, R_X86_64_64};
#elif defined(__aarch64__)
static const uint32_t address_relocations[] = {R_AARCH64_JUMP_SLOT, R_AARCH64_GLOB_DAT,
                                               R_AARCH64_ABS64};
#else
#error "The harness runs on x86-64 and AArch64; the stores in core/ build for any processor."
#endif

/* A word of an object that holds the address of a symbol. */
struct reference {
    uintptr_t *word;
    uintptr_t addend;
    const elf_symbol *symbol;
    const char *name;
};

static bool leaves_address(const elf_relocation *relocation)
{
    for (size_t i = 0; i < COUNT_OF(address_relocations); i++)
        if (ELF64_R_TYPE(relocation->r_info) == address_relocations[i])
            return true;
    return false;
}

/* Steps through both tables of relocations. `*cursor` starts at 0. */
static bool next_reference(const struct object *object, size_t *cursor, struct reference *reference)
{
    size_t data_count = object_dynamic_value(object, DT_RELASZ) / sizeof(elf_relocation);
    size_t call_count = object_dynamic_value(object, DT_PLTRELSZ) / sizeof(elf_relocation);
    const elf_relocation *data = object_dynamic_table(object, DT_RELA);
    const elf_relocation *calls = object_dynamic_table(object, DT_JMPREL);
    const elf_symbol *symbols = object_dynamic_table(object, DT_SYMTAB);
    while (*cursor < data_count + call_count) {
        size_t i = (*cursor)++;
        const elf_relocation *relocation = i < data_count ? &data[i] : &calls[i - data_count];
        if (!leaves_address(relocation))
            continue;
        const elf_symbol *symbol = &symbols[ELF64_R_SYM(relocation->r_info)];
        *reference = (struct reference){(uintptr_t *)(object->base + relocation->r_offset),
                                        (uintptr_t)relocation->r_addend, symbol,
                                        object_dynamic_string(object, symbol->st_name)};
        return true;
    }
    return false;
}

/* Firmware is free to name its own functions `read`, `mount` or `malloc`, but the loader binds such
 * names to libc's. Returns the address that `reference` should have, or 0 if it is right already. */
static uintptr_t rightful_target(const struct object *object, const struct reference *reference)
{
    const elf_symbol *symbol = reference->symbol;
    if (symbol->st_shndx == SHN_UNDEF || object->is_cxx_library)
        return (uintptr_t)hook_find(reference->name);
    uint32_t type = ELF64_ST_TYPE(symbol->st_info);
    bool is_plain = (type == STT_FUNC || type == STT_OBJECT) && symbol->st_shndx != SHN_ABS;
    return object->is_plugin && is_plain ? object->base + symbol->st_value : 0;
}

/* A device has no shutdown, and a destructor that ran at exit would find no flash. */
static void drop_destructors(const struct object *object)
{
    for (elf_dynamic *entry = object_dynamic_entries(object); entry && entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_FINI_ARRAYSZ && object_holds(object, (uintptr_t)entry, PF_W))
            entry->d_un.d_val = 0;
}

static void rebind(const struct object *object)
{
    struct range sealed = object_sealed_pages(object);
    if (mprotect((void *)sealed.start, sealed.end - sealed.start, PROT_READ | PROT_WRITE) != 0)
        return;
    struct reference reference;
    for (size_t cursor = 0; next_reference(object, &cursor, &reference);) {
        uintptr_t target = rightful_target(object, &reference);
        if (target == 0 || !object_holds(object, (uintptr_t)reference.word, PF_W))
            continue;
        target += reference.addend;
        memcpy(reference.word, &target, sizeof target);
    }
    drop_destructors(object);
    mprotect((void *)sealed.start, sealed.end - sealed.start, PROT_READ);
}

/* Rebinding twice would undo what constructors have since written to pointer variables. */
static bool is_first_sight(const struct object *object)
{
    static const void **seen;
    static size_t count, capacity;
    for (size_t i = 0; i < count; i++)
        if (seen[i] == object->segments)
            return false;
    seen = xgrow(seen, &capacity, count + 1, sizeof *seen);
    seen[count++] = object->segments;
    return true;
}

void rebind_object(const struct object *object)
{
    if (is_first_sight(object))
        rebind(object);
}

bool rebind_imports(const struct object *object, const char *prefix)
{
    struct reference reference;
    for (size_t cursor = 0; next_reference(object, &cursor, &reference);)
        if (reference.symbol->st_shndx == SHN_UNDEF &&
            strncmp(reference.name, prefix, strlen(prefix)) == 0)
            return true;
    return false;
}
