#include "harness/scenario/memo.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct memo_entry {
    const char *key; /* lies right after the entry */
    const void *value;
};

static int compare_entries(const void *a, const void *b)
{
    return strcmp(((const struct memo_entry *)a)->key, ((const struct memo_entry *)b)->key);
}

const void **memo_slot(struct memo *memo, const char *key)
{
    const struct memo_entry wanted = {.key = key};
    struct memo_entry **found = tfind(&wanted, &memo->root, compare_entries);
    if (found) {
        return &(*found)->value;
    }
    size_t size = strlen(key) + 1;
    struct memo_entry *entry = xmalloc(sizeof *entry + size);
    *entry = (struct memo_entry){.key = memcpy(entry + 1, key, size)};
    if (!tsearch(entry, &memo->root, compare_entries)) {
        out_of_memory();
    }
    return &entry->value;
}

void memo_free(struct memo *memo)
{
    tdestroy(memo->root, free);
    memo->root = NULL;
}
