/* A shared object as it lies on disk: what the loader needs to know before it runs any of it, and the
 * names of its functions, which are never loaded. Every offset in the file is distrusted.
 */
#ifndef HARNESS_PLUGIN_ELF_FILE_H
#define HARNESS_PLUGIN_ELF_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct elf_file {
    const uint8_t *bytes;
    size_t size;
};

/* Returns NULL, or why the file cannot be a plug-in, in which case there is nothing to close. */
const char *elf_file_open(struct elf_file *file, const char *path);
void elf_file_close(struct elf_file *file);

/* The first library that the file needs whose name starts with `prefix`, or NULL. */
const char *elf_file_needs(const struct elf_file *file, const char *prefix);
/* Whether a symbol of the file, exported or not, has `part` in its name and is defined there. */
bool elf_file_defines(const struct elf_file *file, const char *part);
/* The function that holds `offset` from the load address, or NULL. */
const char *elf_file_function(const struct elf_file *file, uintptr_t offset);

#endif
