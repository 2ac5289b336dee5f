/* A steps store that keeps nothing, and misbehaves as its option `trick` says. With the option
 * `when: torn` it does so only at a boot that finds a half-written word, and otherwise in each step.
 */
#include <brownout/adapter.h>

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define TRICK __attribute__((noinline)) static void

static const struct bo_host *host;
static volatile int zero;
static volatile int one = 1;
static int *volatile nowhere;
static void (*volatile no_function)(void);

TRICK null_pointer(void)
{
    *nowhere = 1;
}

TRICK null_call(void)
{
    no_function();
    zero = 0;
}

TRICK null_copy(void)
{
    memset(nowhere, 0, (size_t)one * 100);
    zero = 0;
}

TRICK divide(void)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero) */
    zero = one / zero;
    raise(SIGFPE); /* for processors that do not mind */
    zero = 0;
}

TRICK recurse(void)
{
    volatile unsigned char frame[512];
    frame[0] = 0;
    if (one)
        recurse();
    zero = frame[0];
}

static inline __attribute__((always_inline)) void write_past(size_t length)
{
    char buffer[16];
    volatile char *volatile at = buffer;
    for (size_t i = 0; i < length; i++)
        at[i] = 'A';
}

TRICK smash(void)
{
    write_past(100000);
}

TRICK overrun(void)
{
    write_past(64);
}

TRICK call_abort(void)
{
    abort();
}

TRICK call_assert(void)
{
    assert(zero == 1);
}

TRICK call_exit(void)
{
    exit(0);
}

TRICK call_raw_exit(void)
{
    _exit(7);
}

TRICK call_fail(void)
{
    host->fail("no \"head\"\n\033[31m");
    zero = 0;
}

TRICK free_twice(void)
{
    void *volatile block = malloc(10);
    free(block);
    free(block); /* NOLINT(clang-analyzer-unix.Malloc) */
    zero = 0;
}

TRICK spin(void)
{
    while (one)
        continue;
}

TRICK spin_reading(void)
{
    uint8_t byte = 0;
    while (one)
        host->flash->read(host->flash->ctx, 0, &byte, 1);
}

TRICK spin_printing(void)
{
    while (one)
        printf("still here %d\n", one);
}

TRICK spin_asleep(void)
{
    while (one)
        usleep(500);
}

TRICK block(void)
{
    while (one)
        pause();
}

/* Honest, but takes 40 ms of CPU time. */
TRICK slow(void)
{
    for (clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 25;)
        continue;
}

TRICK stop(void)
{
    raise(SIGSTOP);
}

TRICK chatter(void)
{
    puts("by puts");
    fprintf(stderr, "by stderr\n");
    fflush(NULL);
    zero = write(STDOUT_FILENO, "by write\n", 9) < 0;
    dprintf(fileno(stdout), "by dprintf");
    host->log("by log %d", 5);
}

TRICK leak(void)
{
    static char *volatile kept;
    kept = malloc(100000);
    memset(kept, 1, 100000);
}

TRICK poke(void)
{
    ((uint8_t *)(uintptr_t)host->flash->mapped)[0x123] = 0;
}

static void perform(void)
{
#define ENTRY(name)                                                                                    \
    {                                                                                                  \
#name, name                                                                                    \
    }
    static const struct {
        const char *name;
        void (*function)(void);
    } tricks[] = {ENTRY(null_pointer), ENTRY(null_call),     ENTRY(null_copy),     ENTRY(divide),
                  ENTRY(recurse),      ENTRY(smash),         ENTRY(call_abort),    ENTRY(call_assert),
                  ENTRY(call_exit),    ENTRY(call_raw_exit), ENTRY(call_fail),     ENTRY(free_twice),
                  ENTRY(spin),         ENTRY(spin_reading),  ENTRY(spin_printing), ENTRY(spin_asleep),
                  ENTRY(block),        ENTRY(slow),          ENTRY(stop),          ENTRY(chatter),
                  ENTRY(leak),         ENTRY(poke),          ENTRY(overrun)};
    const char *name = host->option("trick");
    for (size_t i = 0; name && i < sizeof tricks / sizeof *tricks; i++)
        if (strcmp(tricks[i].name, name) == 0)
            tricks[i].function();
}

/* Each step is one word of zeros; a word that is only partly zero is passed over. */
static uint32_t steps_made, next_word;

static int boot(const struct bo_host *given)
{
    host = given;
    for (uint32_t word = 0; host->flash; next_word++) {
        host->flash->read(host->flash->ctx, next_word * 4, &word, 4);
        if (word == UINT32_MAX)
            break;
        if (word == 0)
            steps_made++;
        else
            perform();
    }
    return BO_OK;
}

static int step(uint32_t n)
{
    (void)n;
    if (!host->option("when"))
        perform();
    steps_made++;
    return host->flash ? host->flash->program(host->flash->ctx, next_word++ * 4, "\0\0\0", 4) : BO_OK;
}

static int holds(uint32_t steps)
{
    return steps == steps_made ? BO_OK : BO_CORRUPT;
}

__attribute__((destructor)) static void shut_down(void)
{
    _Exit(99);
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_STEPS,
                                            .name = "tricks",
                                            .mount = boot,
                                            .step = step,
                                            .holds = holds};
