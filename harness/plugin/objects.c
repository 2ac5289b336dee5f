#include "harness/plugin/objects.h"

#include "harness/base/alloc.h"
#include "harness/plugin/elf_file.h"
#include "harness/plugin/hooks.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef ElfW(Phdr) elf_segment;
typedef ElfW(Sym) elf_symbol;
typedef ElfW(Dyn) elf_dynamic;
typedef ElfW(Rela) elf_relocation;

/* The relocations that leave a symbol's plain address in a word. */
#if defined(__x86_64__)
static const uint32_t address_relocations[] = {R_X86_64_JUMP_SLOT, R_X86_64_GLOB_DAT, R_X86_64_64};
#elif defined(__aarch64__)
static const uint32_t address_relocations[] = {R_AARCH64_JUMP_SLOT, R_AARCH64_GLOB_DAT,
                                               R_AARCH64_ABS64};
#else
#error "The harness runs on x86-64 and AArch64; the stores in core/ build for any processor."
#endif

static const char *const shared_with_harness[] = {
    "ld-",     "libc.",   "libm.",   "libdl.",      "libpthread.", "librt.",   "libgcc_s.", "libubsan",
    "libasan", "libtsan", "liblsan", "libclang_rt", "libsqlite3.", "libyaml-", NULL};
static const char *const cxx_libraries[] = {"libstdc++", "libc++", NULL};

struct object {
    const char *path;
    uintptr_t base;
    const elf_segment *segments;
    size_t segment_count;
    size_t tls_module;
    bool is_cxx_library;
    struct elf_file file; /* opened when a name is first wanted */
};

struct range {
    uintptr_t start;
    uintptr_t end;
};

enum { MAX_OBJECTS = 64 };

static struct object objects[MAX_OBJECTS]; /* the plug-in comes first */
static size_t object_count;
static struct object harness;

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool starts_with_any(const char *name, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (strncmp(name, *prefixes, strlen(*prefixes)) == 0)
            return true;
    return false;
}

static struct range segment_range(const struct object *object, const elf_segment *segment)
{
    uintptr_t start = object->base + segment->p_vaddr;
    return (struct range){start, start + segment->p_memsz};
}

static struct range find_segment(const struct object *object, uint32_t type)
{
    for (size_t i = 0; i < object->segment_count; i++)
        if (object->segments[i].p_type == type)
            return segment_range(object, &object->segments[i]);
    return (struct range){0};
}

static bool holds(const struct object *object, uintptr_t address, uint32_t permission)
{
    for (size_t i = 0; i < object->segment_count; i++) {
        const elf_segment *segment = &object->segments[i];
        struct range range = segment_range(object, segment);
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

/* The pages that the loader made read-only once it had relocated them. */
static struct range sealed_pages(const struct object *object)
{
    struct range range = find_segment(object, PT_GNU_RELRO);
    return (struct range){range.start & -page_size(), range.end & -page_size()};
}

static elf_dynamic *dynamic_entries(const struct object *object)
{
    return (elf_dynamic *)find_segment(object, PT_DYNAMIC).start;
}

static uintptr_t dynamic_value(const struct object *object, int64_t tag)
{
    for (const elf_dynamic *entry = dynamic_entries(object); entry && entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* The loader relocates these addresses only where the dynamic section is writable. */
static const void *dynamic_table(const struct object *object, int64_t tag)
{
    uintptr_t value = dynamic_value(object, tag);
    return (const void *)(value < object->base ? value + object->base : value);
}

static const char *dynamic_string(const struct object *object, uintptr_t offset)
{
    return (const char *)dynamic_table(object, DT_STRTAB) + offset;
}

static bool is_named(const struct object *object, const char *name)
{
    uintptr_t soname = dynamic_value(object, DT_SONAME);
    return strcmp(object->path, name) == 0 || strcmp(file_name(object->path), name) == 0 ||
           (soname != 0 && strcmp(dynamic_string(object, soname), name) == 0);
}

static int add_if_named(struct dl_phdr_info *info, size_t size, void *name)
{
    (void)size;
    struct object object = {.path = info->dlpi_name,
                            .base = info->dlpi_addr,
                            .segments = info->dlpi_phdr,
                            .segment_count = info->dlpi_phnum,
                            .tls_module = info->dlpi_tls_modid,
                            .is_cxx_library =
                                starts_with_any(file_name(info->dlpi_name), cxx_libraries)};
    if (!harness.segments)
        harness = object; /* the program is always listed first */
    if (!is_named(&object, name))
        return 0;
    for (size_t i = 0; i < object_count; i++)
        if (objects[i].segments == object.segments)
            return 1;
    if (object_count < MAX_OBJECTS)
        objects[object_count++] = object;
    return 1;
}

void objects_find(const char *name)
{
    objects_forget();
    dl_iterate_phdr(add_if_named, (void *)name);
    for (size_t i = 0; i < object_count; i++) {
        const struct object *object = &objects[i];
        for (elf_dynamic *entry = dynamic_entries(object); entry && entry->d_tag != DT_NULL; entry++) {
            if (entry->d_tag != DT_NEEDED)
                continue;
            const char *needed = dynamic_string(object, entry->d_un.d_val);
            if (!starts_with_any(file_name(needed), shared_with_harness))
                dl_iterate_phdr(add_if_named, (void *)needed);
        }
    }
}

void objects_forget(void)
{
    while (object_count > 0)
        elf_file_close(&objects[--object_count].file);
}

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
    size_t data_count = dynamic_value(object, DT_RELASZ) / sizeof(elf_relocation);
    size_t call_count = dynamic_value(object, DT_PLTRELSZ) / sizeof(elf_relocation);
    const elf_relocation *data = dynamic_table(object, DT_RELA);
    const elf_relocation *calls = dynamic_table(object, DT_JMPREL);
    const elf_symbol *symbols = dynamic_table(object, DT_SYMTAB);
    while (*cursor < data_count + call_count) {
        size_t i = (*cursor)++;
        const elf_relocation *relocation = i < data_count ? &data[i] : &calls[i - data_count];
        if (!leaves_address(relocation))
            continue;
        const elf_symbol *symbol = &symbols[ELF64_R_SYM(relocation->r_info)];
        *reference = (struct reference){(uintptr_t *)(object->base + relocation->r_offset),
                                        (uintptr_t)relocation->r_addend, symbol,
                                        dynamic_string(object, symbol->st_name)};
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
    return object == &objects[0] && is_plain ? object->base + symbol->st_value : 0;
}

/* A device has no shutdown, and a destructor that ran at exit would find no flash. */
static void drop_destructors(const struct object *object)
{
    for (elf_dynamic *entry = dynamic_entries(object); entry && entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_FINI_ARRAYSZ && holds(object, (uintptr_t)entry, PF_W))
            entry->d_un.d_val = 0;
}

static void rebind(const struct object *object)
{
    struct range sealed = sealed_pages(object);
    if (mprotect((void *)sealed.start, sealed.end - sealed.start, PROT_READ | PROT_WRITE) != 0)
        return;
    struct reference reference;
    for (size_t cursor = 0; next_reference(object, &cursor, &reference);) {
        uintptr_t target = rightful_target(object, &reference);
        if (target == 0 || !holds(object, (uintptr_t)reference.word, PF_W))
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

void objects_rebind(void)
{
    for (size_t i = 0; i < object_count; i++)
        if (is_first_sight(&objects[i]))
            rebind(&objects[i]);
}

bool objects_import(const char *const *prefixes)
{
    struct reference reference;
    for (size_t i = 0; i < object_count; i++)
        for (size_t cursor = 0; next_reference(&objects[i], &cursor, &reference);)
            if (!objects[i].is_cxx_library && reference.symbol->st_shndx == SHN_UNDEF &&
                starts_with_any(reference.name, prefixes))
                return true;
    return false;
}

/* The ABI's way to a module's thread-locals, which it allocates on first use. */
struct tls_index {
    unsigned long module;
    unsigned long offset;
};
extern void *tls_address(struct tls_index *index) __asm__("__tls_get_addr");

void objects_each_writable(void (*visit)(void *start, size_t size))
{
    for (const struct object *object = objects; object < objects + object_count; object++) {
        struct range sealed = sealed_pages(object);
        for (size_t i = 0; i < object->segment_count; i++) {
            const elf_segment *segment = &object->segments[i];
            if (segment->p_type == PT_TLS && segment->p_memsz > 0)
                visit(tls_address(&(struct tls_index){object->tls_module, 0}), segment->p_memsz);
            if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_W))
                continue;
            struct range range = segment_range(object, segment);
            if (range.start >= sealed.start && range.start < sealed.end)
                range.start = sealed.end;
            if (range.start < range.end)
                visit((void *)range.start, range.end - range.start);
        }
    }
}

static struct object *store_object_at(uintptr_t address)
{
    for (size_t i = 0; i < object_count; i++)
        if (!objects[i].is_cxx_library && holds(&objects[i], address, PF_X))
            return &objects[i];
    return NULL;
}

enum code_owner objects_code_owner(uintptr_t address)
{
    if (store_object_at(address))
        return CODE_STORE;
    return holds(&harness, address, PF_X) ? CODE_HARNESS : CODE_OTHER;
}

/* Only a C++ store brings the library that can do this. */
static char *demangle(const struct object *object, const char *symbol)
{
    void *handle = strncmp(symbol, "_Z", 2) == 0 ? dlopen(object->path, RTLD_NOW | RTLD_NOLOAD) : NULL;
    char *(*cxa_demangle)(const char *, char *, size_t *, int *) = NULL;
    if (handle)
        *(void **)&cxa_demangle = dlsym(handle, "__cxa_demangle");
    int status = 0;
    return cxa_demangle ? cxa_demangle(symbol, NULL, NULL, &status) : NULL;
}

void objects_name_function(uintptr_t address, char *name, size_t size)
{
    name[0] = '\0';
    struct object *object = store_object_at(address);
    if (!object || (!object->file.bytes && elf_file_open(&object->file, object->path)))
        return;
    const char *symbol = elf_file_function(&object->file, address - object->base);
    if (!symbol)
        return;
    char *readable = demangle(object, symbol);
    static const char unnamed[] = "(anonymous namespace)::";
    const char *start = readable ? readable : symbol;
    if (strncmp(start, unnamed, strlen(unnamed)) == 0)
        start += strlen(unnamed);
    /* Leaves out parameters, and the ".part.0" of a function that the compiler split. */
    snprintf(name, size, "%.*s", (int)strcspn(start, ".("), start);
    free(readable);
}
