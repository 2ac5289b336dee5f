#include "harness/plugin/stack.h"

#include "harness/plugin/checkers.h"

#include <signal.h>
#include <sys/mman.h>

enum { STACK_SIZE = 8 << 20, MARGIN = 1 << 20, SIGNAL_STACK_SIZE = 256 << 10 };

/* From low addresses to high: margin, signal stack, margin, the store's stack, margin. */
static uint8_t *bottom;

void call_on_stack(void (*body)(void *context), void *context, void *top);

__asm__(".pushsection .text\n"
        ".p2align 4\n"
        ".globl call_on_stack\n"
        ".hidden call_on_stack\n"
        ".type call_on_stack, %function\n"
        "call_on_stack:\n"
        ".cfi_startproc\n"
#if defined(__x86_64__)
        "push %rbp\n"
        ".cfi_def_cfa_offset 16\n"
        ".cfi_offset %rbp, -16\n"
        "mov %rsp, %rbp\n"
        ".cfi_def_cfa_register %rbp\n"
        "mov %rdx, %rsp\n"
        "mov %rdi, %rax\n"
        "mov %rsi, %rdi\n"
        "call *%rax\n"
        "leave\n"
        ".cfi_def_cfa %rsp, 8\n"
#else
        "stp x29, x30, [sp, -16]!\n"
        ".cfi_def_cfa_offset 16\n"
        ".cfi_offset x29, -16\n"
        ".cfi_offset x30, -8\n"
        "mov x29, sp\n"
        ".cfi_def_cfa_register x29\n"
        "mov sp, x2\n"
        "mov x3, x0\n"
        "mov x0, x1\n"
        "blr x3\n"
        "mov sp, x29\n"
        "ldp x29, x30, [sp], 16\n"
        ".cfi_def_cfa sp, 0\n"
        ".cfi_restore x29\n"
        ".cfi_restore x30\n"
#endif
        "ret\n"
        ".cfi_endproc\n"
        ".size call_on_stack, . - call_on_stack\n"
        ".popsection\n");

bool stack_prepare(void)
{
    if (bottom)
        return true;
    uint8_t *mapping = mmap(NULL, 3 * MARGIN + SIGNAL_STACK_SIZE + STACK_SIZE, PROT_NONE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    stack_t for_signals = {.ss_sp = mapping + MARGIN, .ss_size = SIGNAL_STACK_SIZE};
    uint8_t *stack = mapping + 2 * MARGIN + SIGNAL_STACK_SIZE;
    if (mprotect(for_signals.ss_sp, SIGNAL_STACK_SIZE, PROT_READ | PROT_WRITE) != 0 ||
        mprotect(stack, STACK_SIZE, PROT_READ | PROT_WRITE) != 0 ||
        sigaltstack(&for_signals, NULL) != 0)
        return false;
    bottom = stack;
    return true;
}

/* AddressSanitizer must be told of each change of stack. */
static struct {
    void (*body)(void *context);
    const void *caller_bottom;
    size_t caller_size;
    void *caller_fake_stack;
    void *store_fake_stack;
} fiber;

UNCHECKED static void run_as_fiber(void *context)
{
    asan_finish_switch(fiber.store_fake_stack, &fiber.caller_bottom, &fiber.caller_size);
    fiber.body(context);
}

UNCHECKED static void end_fiber(void)
{
    asan_start_switch(&fiber.store_fake_stack, fiber.caller_bottom, fiber.caller_size);
    asan_finish_switch(fiber.caller_fake_stack, NULL, NULL);
}

void stack_call(void (*body)(void *context), void *context)
{
    if (!under_asan()) {
        call_on_stack(body, context, bottom + STACK_SIZE);
        return;
    }
    fiber.body = body;
    asan_start_switch(&fiber.caller_fake_stack, bottom, STACK_SIZE);
    call_on_stack(run_as_fiber, context, bottom + STACK_SIZE);
    end_fiber();
}

void stack_abandoned(void)
{
    if (!under_asan())
        return;
    end_fiber();
    /* On a jump from the signal stack, the sanitizer clears the thread's stack, not this one. */
    asan_unpoison(bottom, STACK_SIZE);
}

enum stack_place stack_locate(uintptr_t address)
{
    uintptr_t offset = address - ((uintptr_t)bottom - MARGIN);
    if (offset < MARGIN)
        return STACK_BELOW;
    if (offset < MARGIN + STACK_SIZE)
        return STACK_INSIDE;
    return offset < 2 * MARGIN + STACK_SIZE ? STACK_ABOVE : STACK_ELSEWHERE;
}
