/* A steps store with RAM of every kind. `step` adds one to all of it, and `holds` checks the count. */
#include <brownout/adapter.h>

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { BIG = 16 << 20, STRIDE = 1000003 };

extern uint32_t library_count;

static uint32_t in_data = 100;
static uint32_t in_bss;
static _Thread_local uint32_t in_tls = 200;
static uint8_t big[BIG];
static uint8_t big_data[100000] = {[50000] = 30};
static uint32_t *from_constructor;
static char *grown;
static void *volatile first_block;
static int first_random;

__attribute__((constructor)) static void construct(void)
{
    from_constructor = malloc(sizeof *from_constructor);
    *from_constructor = 300;
}

/* These names are libc's too. */
int mount(const struct bo_host *host)
{
    (void)host;
    first_block = malloc(64);
    uint8_t *block = first_block;
    bool is_fresh = block[63] == 0; /* NOLINT(clang-analyzer-core.UndefinedBinaryOperatorResult) */
    memset(block, 0xAA, 64);
    grown = strdup("");
    first_random = rand(); /* NOLINT(cert-msc30-c) */
    return is_fresh ? BO_OK : BO_CORRUPT;
}

int step(uint32_t n)
{
    in_data++;
    in_tls++;
    library_count++;
    big_data[50000]++;
    big[(size_t)n * STRIDE % BIG]++;
    uint32_t *moved = calloc(1, sizeof *moved);
    *moved += ++*from_constructor;
    free(from_constructor);
    from_constructor = moved;
    grown = realloc(grown, ++in_bss + 1); /* NOLINT(bugprone-suspicious-realloc-usage) */
    memcpy(grown + in_bss - 1, "x", 2);
    return BO_OK;
}

static int holds(uint32_t steps)
{
    bool is_right = in_data == 100 + steps && in_bss == steps && in_tls == 200 + steps &&
                    *from_constructor == 300 + steps && library_count == 400 + steps &&
                    big_data[50000] == (uint8_t)(30 + steps) && strlen(grown) == steps;
    return is_right ? BO_OK : BO_CORRUPT;
}

/* Shows how often step `key` was made, and what the boot drew. */
static int get(uint32_t key, void *buffer, uint32_t capacity, uint32_t *length)
{
    uintptr_t seen[] = {big[(size_t)key * STRIDE % BIG], (uintptr_t)first_block,
                        (uintptr_t)first_random};
    *length = capacity;
    memcpy(buffer, seen, sizeof seen);
    return BO_OK;
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_STEPS,
                                            .mount = mount,
                                            .get = get,
                                            .step = step,
                                            .holds = holds};
