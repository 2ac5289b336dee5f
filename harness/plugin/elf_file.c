#include "harness/plugin/elf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

typedef ElfW(Ehdr) elf_header;
typedef ElfW(Phdr) elf_segment;
typedef ElfW(Shdr) elf_section;
typedef ElfW(Sym) elf_symbol;
typedef ElfW(Dyn) elf_dynamic;

/* The linker's name for this program's own header. */
extern const elf_header own_header __asm__("__ehdr_start");

static bool holds(const struct elf_file *file, uint64_t offset, uint64_t size)
{
    return offset <= file->size && size <= file->size - offset;
}

static const void *table_at(const struct elf_file *file, uint64_t offset, uint64_t size)
{
    return holds(file, offset, size) && offset % sizeof(void *) == 0 ? file->bytes + offset : NULL;
}

static const char *check_segments(const struct elf_file *file, const elf_header *header)
{
    const elf_segment *segments = table_at(file, header->e_phoff, header->e_phnum * sizeof *segments);
    bool whole = segments != NULL;
    for (size_t i = 0; whole && i < header->e_phnum; i++)
        whole = holds(file, segments[i].p_offset, segments[i].p_filesz);
    return whole ? NULL : "the file is cut short or damaged; build it again";
}

static const char *check_header(const struct elf_file *file)
{
    const elf_header *header = table_at(file, 0, sizeof *header);
    if (!header || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0)
        return "it is not a shared object; build one with `cc -shared -fPIC`";
    if (header->e_machine != own_header.e_machine ||
        header->e_ident[EI_CLASS] != own_header.e_ident[EI_CLASS])
        return "it was built for another processor; build it with this machine's compiler";
    if (header->e_type != ET_DYN)
        return "it is an object file or a program; link it with `cc -shared -fPIC`";
    return check_segments(file, header);
}

static const char *map_file(struct elf_file *file, int descriptor)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
    if (status.st_size == 0)
        return "the file is empty";
    void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes == MAP_FAILED)
        return strerror(errno);
    *file = (struct elf_file){bytes, (size_t)status.st_size};
    return NULL;
}

const char *elf_file_open(struct elf_file *file, const char *path)
{
    *file = (struct elf_file){0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return strerror(errno);
    const char *problem = map_file(file, descriptor);
    close(descriptor);
    if (!problem)
        problem = check_header(file);
    if (problem)
        elf_file_close(file);
    return problem;
}

void elf_file_close(struct elf_file *file)
{
    if (file->bytes)
        munmap((void *)file->bytes, file->size);
    *file = (struct elf_file){0};
}

/* A section's entries, with the strings that they name. Empty where the file has no such section. */
struct table {
    const void *entries;
    size_t size;
    const char *strings;
    size_t strings_size;
};

static struct table find_table(const struct elf_file *file, uint32_t type)
{
    const elf_header *header = table_at(file, 0, sizeof *header);
    const elf_section *sections =
        header ? table_at(file, header->e_shoff, header->e_shnum * sizeof *sections) : NULL;
    for (size_t i = 0; sections && i < header->e_shnum; i++) {
        if (sections[i].sh_type != type || sections[i].sh_link >= header->e_shnum)
            continue;
        const elf_section *strings = &sections[sections[i].sh_link];
        const void *entries = table_at(file, sections[i].sh_offset, sections[i].sh_size);
        if (entries && strings->sh_size > 0 && holds(file, strings->sh_offset, strings->sh_size) &&
            file->bytes[strings->sh_offset + strings->sh_size - 1] == '\0')
            return (struct table){entries, sections[i].sh_size,
                                  (const char *)file->bytes + strings->sh_offset, strings->sh_size};
    }
    return (struct table){0};
}

static const char *string_at(const struct table *table, uint64_t offset)
{
    return offset < table->strings_size ? table->strings + offset : "";
}

static struct table find_symbols(const struct elf_file *file)
{
    struct table table = find_table(file, SHT_SYMTAB);
    return table.size > 0 ? table : find_table(file, SHT_DYNSYM);
}

const char *elf_file_needs(const struct elf_file *file, const char *prefix)
{
    struct table table = find_table(file, SHT_DYNAMIC);
    const elf_dynamic *entries = table.entries;
    for (size_t i = 0; i < table.size / sizeof *entries; i++) {
        const char *name =
            entries[i].d_tag == DT_NEEDED ? string_at(&table, entries[i].d_un.d_val) : "";
        if (strncmp(name, prefix, strlen(prefix)) == 0)
            return name;
    }
    return NULL;
}

bool elf_file_defines(const struct elf_file *file, const char *part)
{
    struct table table = find_symbols(file);
    const elf_symbol *symbols = table.entries;
    for (size_t i = 0; i < table.size / sizeof *symbols; i++)
        if (symbols[i].st_shndx != SHN_UNDEF && strstr(string_at(&table, symbols[i].st_name), part))
            return true;
    return false;
}

const char *elf_file_function(const struct elf_file *file, uintptr_t offset)
{
    struct table table = find_symbols(file);
    const elf_symbol *symbols = table.entries;
    for (size_t i = 0; i < table.size / sizeof *symbols; i++)
        if (ELF64_ST_TYPE(symbols[i].st_info) == STT_FUNC &&
            offset - symbols[i].st_value < symbols[i].st_size)
            return string_at(&table, symbols[i].st_name);
    return NULL;
}
