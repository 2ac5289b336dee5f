#include "harness/plugin/hooks.h"

#include "harness/base/alloc.h"
#include "harness/base/rng.h"
#include "harness/plugin/guard_state.h"
#include "harness/plugin/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

static void *hook_malloc(size_t size)
{
    return heap_allocate(size, 1);
}

static void *hook_calloc(size_t count, size_t size)
{
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total) ? NULL : heap_allocate_zeroed(total);
}

static void *hook_reallocarray(void *block, size_t count, size_t size)
{
    size_t total = 0;
    return __builtin_mul_overflow(count, size, &total) ? NULL : heap_resize(block, total);
}

static void *hook_aligned_alloc(size_t alignment, size_t size)
{
    return (alignment & (alignment - 1)) == 0 ? heap_allocate(size, alignment) : NULL;
}

static int hook_posix_memalign(void **block, size_t alignment, size_t size)
{
    void *made = hook_aligned_alloc(alignment, size);
    if (made)
        *block = made;
    return made ? 0 : ENOMEM;
}

static void *hook_new_aligned(size_t size, size_t alignment)
{
    void *block = heap_allocate(size, alignment);
    if (!block)
        guard_crash("`new` found no memory");
    return block;
}

static void *hook_new(size_t size)
{
    return hook_new_aligned(size, 1);
}

static char *hook_strndup(const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    char *copy = heap_allocate_zeroed(length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

static char *hook_strdup(const char *text)
{
    return hook_strndup(text, strlen(text));
}

PRINTF_LIKE(2, 0) static int hook_vasprintf(char **text, const char *format, va_list args)
{
    va_list again;
    va_copy(again, args);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    *text = length < 0 ? NULL : hook_malloc((size_t)length + 1);
    return *text ? vsnprintf(*text, (size_t)length + 1, format, args) : -1;
}

PRINTF_LIKE(2, 3) static int hook_asprintf(char **text, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = hook_vasprintf(text, format, args);
    va_end(args);
    return length;
}

PRINTF_LIKE(3, 4) static int hook_asprintf_chk(char **text, int level, const char *format, ...)
{
    (void)level;
    va_list args;
    va_start(args, format);
    int length = hook_vasprintf(text, format, args);
    va_end(args);
    return length;
}

static void hook_exit(int status)
{
    guard_crash("called exit(%d)", status);
}

static void hook_thread_exit(void)
{
    guard_crash("ended its thread");
}

static void hook_assert_fail(const char *condition, const char *file, unsigned line)
{
    const char *slash = strrchr(file, '/');
    guard_crash("assertion `%s` failed at %s:%u", condition, slash ? slash + 1 : file, line);
}

static void hook_stack_chk_fail(void)
{
    guard_crash("overran a buffer on its stack");
}

/* Power fails unasked, so nothing runs at exit. Registering at every boot would also leak. */
static int hook_atexit(void)
{
    return 0;
}

static FILE *stream_of(int descriptor)
{
    bool is_console = descriptor == STDOUT_FILENO || descriptor == STDERR_FILENO;
    return guard_state.running && is_console ? store_log_stream() : NULL;
}

static int hook_fileno(FILE *stream)
{
    return stream == store_log_stream() ? STDOUT_FILENO : fileno(stream);
}

static ssize_t hook_write(int descriptor, const void *bytes, size_t size)
{
    FILE *stream = stream_of(descriptor);
    return stream ? (ssize_t)fwrite(bytes, 1, size, stream) : write(descriptor, bytes, size);
}

static ssize_t hook_writev(int descriptor, const struct iovec *parts, int count)
{
    if (!stream_of(descriptor))
        return writev(descriptor, parts, count);
    ssize_t total = 0;
    for (int i = 0; i < count; i++)
        total += hook_write(descriptor, parts[i].iov_base, parts[i].iov_len);
    return total;
}

PRINTF_LIKE(2, 0) static int hook_vdprintf(int descriptor, const char *format, va_list args)
{
    FILE *stream = stream_of(descriptor);
    return stream ? vfprintf(stream, format, args) : vdprintf(descriptor, format, args);
}

PRINTF_LIKE(2, 3) static int hook_dprintf(int descriptor, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int length = hook_vdprintf(descriptor, format, args);
    va_end(args);
    return length;
}

PRINTF_LIKE(3, 4) static int hook_dprintf_chk(int descriptor, int level, const char *format, ...)
{
    (void)level;
    va_list args;
    va_start(args, format);
    int length = hook_vdprintf(descriptor, format, args);
    va_end(args);
    return length;
}

/* The log's stream must not come to use a buffer that a power cut resets. */
static int hook_setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
    return stream == store_log_stream() ? 0 : setvbuf(stream, buffer, mode, size);
}

static int hook_fclose(FILE *stream)
{
    return stream == store_log_stream() ? 0 : fclose(stream);
}

/* Sleeps through the watchdog's ticks. */
static int hook_nanosleep(const struct timespec *duration)
{
    struct timespec left = *duration;
    int result = 0;
    while ((result = nanosleep(&left, &left)) != 0 && errno == EINTR)
        continue;
    return result;
}

static int hook_usleep(useconds_t microseconds)
{
    return hook_nanosleep(&(struct timespec){microseconds / 1000000, microseconds % 1000000 * 1000L});
}

static int hook_sleep(unsigned seconds)
{
    return hook_nanosleep(&(struct timespec){seconds, 0});
}

static struct rng random_state;

static void hook_srandom(unsigned seed)
{
    random_state.state = seed - 1; /* C starts a program as if it had seeded with 1 */
}

static long hook_random(void)
{
    return (long)(rng_next(&random_state) % ((uint64_t)RAND_MAX + 1));
}

struct span hooks_state(void)
{
    return (struct span){(uint8_t *)&random_state, sizeof random_state};
}

/* A replacement may leave out trailing parameters. A name that ends in '*' is a prefix. */
static const struct {
    const char *name;
    any_function *function;
} hooks[] = {
#define HOOK(name, function)                                                                           \
    {                                                                                                  \
        name, (any_function *)(function)                                                               \
    }
    HOOK("malloc", hook_malloc),
    HOOK("calloc", hook_calloc),
    HOOK("realloc", heap_resize),
    HOOK("reallocarray", hook_reallocarray),
    HOOK("aligned_alloc", hook_aligned_alloc),
    HOOK("memalign", hook_aligned_alloc),
    HOOK("posix_memalign", hook_posix_memalign),
    HOOK("free", heap_free),
    HOOK("malloc_usable_size", heap_block_size),
    HOOK("strdup", hook_strdup),
    HOOK("strndup", hook_strndup),
    HOOK("asprintf", hook_asprintf),
    HOOK("vasprintf", hook_vasprintf),
    HOOK("__asprintf_chk", hook_asprintf_chk),

    /* C++: new and new[] as they are, with nothrow and with an alignment; then every delete. */
    HOOK("_Znwm", hook_new),
    HOOK("_Znam", hook_new),
    HOOK("_ZnwmRKSt9nothrow_t", hook_malloc),
    HOOK("_ZnamRKSt9nothrow_t", hook_malloc),
    HOOK("_ZnwmSt11align_val_t*", hook_new_aligned),
    HOOK("_ZnamSt11align_val_t*", hook_new_aligned),
    HOOK("_ZdlPv*", heap_free),
    HOOK("_ZdaPv*", heap_free),

    HOOK("exit", hook_exit),
    HOOK("_exit", hook_exit),
    HOOK("_Exit", hook_exit),
    HOOK("quick_exit", hook_exit),
    HOOK("pthread_exit", hook_thread_exit),
    HOOK("thrd_exit", hook_thread_exit),
    HOOK("__assert_fail", hook_assert_fail),
    HOOK("__stack_chk_fail", hook_stack_chk_fail),
    HOOK("atexit", hook_atexit),
    HOOK("on_exit", hook_atexit),
    HOOK("__cxa_atexit", hook_atexit),
    HOOK("__cxa_thread_atexit*", hook_atexit),

    HOOK("fileno", hook_fileno),
    HOOK("write", hook_write),
    HOOK("writev", hook_writev),
    HOOK("dprintf", hook_dprintf),
    HOOK("vdprintf", hook_vdprintf),
    HOOK("__dprintf_chk", hook_dprintf_chk),
    HOOK("setvbuf", hook_setvbuf),
    HOOK("fclose", hook_fclose),

    HOOK("nanosleep", hook_nanosleep),
    HOOK("usleep", hook_usleep),
    HOOK("sleep", hook_sleep),
    HOOK("rand", hook_random),
    HOOK("random", hook_random),
    HOOK("srand", hook_srandom),
    HOOK("srandom", hook_srandom),
#undef HOOK
};

any_function *hook_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        size_t length = strcspn(hooks[i].name, "*");
        if (strncmp(name, hooks[i].name, length) == 0 && (hooks[i].name[length] || !name[length]))
            return hooks[i].function;
    }
    return NULL;
}
