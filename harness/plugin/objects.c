#include "harness/plugin/objects.h"

#include "harness/plugin/rebind.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const shared_with_harness[] = {
    "ld-",     "libc.",   "libm.",   "libdl.",      "libpthread.", "librt.",   "libgcc_s.", "libubsan",
    "libasan", "libtsan", "liblsan", "libclang_rt", "libsqlite3.", "libyaml-", NULL};
static const char *const cxx_libraries[] = {"libstdc++", "libc++", NULL};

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

static bool is_named(const struct object *object, const char *name)
{
    uintptr_t soname = object_dynamic_value(object, DT_SONAME);
    return strcmp(object->path, name) == 0 || strcmp(file_name(object->path), name) == 0 ||
           (soname != 0 && strcmp(object_dynamic_string(object, soname), name) == 0);
}

static int add_if_named(struct dl_phdr_info *info, size_t size, void *name)
{
    (void)size;
    struct object object = {.path = info->dlpi_name,
                            .base = info->dlpi_addr,
                            .segments = info->dlpi_phdr,
                            .segment_count = info->dlpi_phnum,
                            .tls_module = info->dlpi_tls_modid,
                            .is_plugin = object_count == 0,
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
        for (elf_dynamic *entry = object_dynamic_entries(object); entry && entry->d_tag != DT_NULL;
             entry++) {
            if (entry->d_tag != DT_NEEDED)
                continue;
            const char *needed = object_dynamic_string(object, entry->d_un.d_val);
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

void objects_rebind(void)
{
    for (size_t i = 0; i < object_count; i++)
        rebind_object(&objects[i]);
}

bool objects_import(const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        for (size_t i = 0; i < object_count; i++)
            if (!objects[i].is_cxx_library && rebind_imports(&objects[i], *prefixes))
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
        struct range sealed = object_sealed_pages(object);
        for (size_t i = 0; i < object->segment_count; i++) {
            const elf_segment *segment = &object->segments[i];
            if (segment->p_type == PT_TLS && segment->p_memsz > 0)
                visit(tls_address(&(struct tls_index){object->tls_module, 0}), segment->p_memsz);
            if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_W))
                continue;
            struct range range = object_segment_range(object, segment);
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
        if (!objects[i].is_cxx_library && object_holds(&objects[i], address, PF_X))
            return &objects[i];
    return NULL;
}

enum code_owner objects_code_owner(uintptr_t address)
{
    if (store_object_at(address))
        return CODE_STORE;
    return object_holds(&harness, address, PF_X) ? CODE_HARNESS : CODE_OTHER;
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
