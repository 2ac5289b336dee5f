#undef _FORTIFY_SOURCE /* its longjmp refuses to change stacks */

#include "harness/plugin/frames.h"

#include "harness/plugin/checkers.h"
#include "harness/plugin/objects.h"

#include <execinfo.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>

#if defined(__x86_64__)
uintptr_t context_pc(const ucontext_t *context)
{
    return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
}

uintptr_t context_sp(const ucontext_t *context)
{
    return (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
}

UNCHECKED uintptr_t context_return_address(const ucontext_t *context)
{
    return *(const uintptr_t *)context_sp(context);
}
#else
uintptr_t context_pc(const ucontext_t *context)
{
    return context->uc_mcontext.pc;
}

uintptr_t context_sp(const ucontext_t *context)
{
    return context->uc_mcontext.sp;
}

uintptr_t context_return_address(const ucontext_t *context)
{
    return context->uc_mcontext.regs[30];
}
#endif

static jmp_buf damaged_stack;
static volatile sig_atomic_t unwinding;
static void *trace[MAX_FRAMES + 1]; /* ends with NULL */

static void unwind(void)
{
    memset(trace, 0, sizeof trace);
    if (_setjmp(damaged_stack) == 0) {
        unwinding = true;
        backtrace(trace, MAX_FRAMES);
    }
    unwinding = false;
}

void frames_prepare(void)
{
    unwind();
}

void frames_recover(void)
{
    if (unwinding)
        _longjmp(damaged_stack, 1);
}

static void add(struct frames *frames, uintptr_t address)
{
    enum code_owner owner = objects_code_owner(address);
    if (owner == CODE_STORE && frames->count < MAX_FRAMES)
        frames->at[frames->count++] = address;
    if (owner == CODE_HARNESS && frames->count == 0)
        frames->in_harness = true;
}

void frames_capture(struct frames *frames, const ucontext_t *interrupted)
{
    frames->count = 0;
    frames->in_harness = false;
    unwind();
    void *const *entry = trace;
    if (interrupted) {
        uintptr_t pc = context_pc(interrupted);
        add(frames, pc);
        while (*entry && (uintptr_t)*entry++ != pc)
            continue;
    }
    /* A return address may already belong to the next function. */
    for (; *entry; entry++)
        add(frames, (uintptr_t)*entry - 1);
    frames->in_harness |= frames->count == 0;
}
