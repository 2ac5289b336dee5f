/* Finds out whether a store reads through `mapped`.
 *
 * While the trap is set, `mapped` points at a decoy that may not be accessed. The first access faults;
 * the handler moves the chip's bytes into the decoy, and the access is retried. From then on the decoy
 * is the chip, at no further cost.
 */
#include "simflash/state.h"

#include <signal.h>
#include <sys/mman.h>

static struct bo_sim *trapped;
static struct sigaction previous;

bool sim_mapped_in_use(const struct bo_sim *sim)
{
    return sim->flash.mapped == sim->all.bytes;
}

static size_t decoy_size(const struct bo_sim *sim)
{
    return (size_t)sim->all.len + CELLS_SLACK;
}

static bool spring(struct bo_sim *sim, const void *addr)
{
    if (!sim->decoy || sim_mapped_in_use(sim) ||
        (uintptr_t)addr - (uintptr_t)sim->decoy >= sim->all.len)
        return false;
    if (mprotect(sim->decoy, decoy_size(sim), PROT_READ | PROT_WRITE) != 0)
        return false;
    sim->all.bytes = memcpy(sim->decoy, sim->home, sim->all.len);
    return true;
}

void sim_trap_check(struct bo_sim *sim, const void *data)
{
    spring(sim, data);
}

static void on_fault(int number, siginfo_t *info, void *context)
{
    if (trapped && spring(trapped, info->si_addr))
        return;
    if (previous.sa_flags & SA_SIGINFO) {
        previous.sa_sigaction(number, info, context);
    } else if (previous.sa_handler != SIG_DFL && previous.sa_handler != SIG_IGN) {
        previous.sa_handler(number);
    } else {
        sigaction(number, &previous, NULL);
        raise(number);
    }
}

static bool is_ours(const struct sigaction *action)
{
    return action->sa_flags & SA_SIGINFO && action->sa_sigaction == on_fault;
}

/* Goes in front of the present handler, and runs as it would: its stack, its mask. */
static bool install_handler(void)
{
    struct sigaction action;
    if (sigaction(SIGSEGV, NULL, &action) != 0)
        return false;
    if (is_ours(&action))
        return true;
    previous = action;
    action.sa_sigaction = on_fault;
    action.sa_flags = (action.sa_flags & (SA_ONSTACK | SA_NODEFER | SA_RESTART)) | SA_SIGINFO;
    return sigaction(SIGSEGV, &action, NULL) == 0;
}

/* Any failure leaves `mapped` in plain use, which is slower and still right. */
void sim_trap_mapped(struct bo_sim *sim)
{
    if (!sim->flash.mapped || !install_handler())
        return;
    if (trapped && trapped != sim)
        spring(trapped, trapped->decoy);
    trapped = sim;
    if (!sim->decoy) {
        void *decoy = mmap(NULL, decoy_size(sim), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (decoy != MAP_FAILED)
            sim->flash.mapped = sim->decoy = decoy;
    } else if (sim_mapped_in_use(sim)) {
        memcpy(sim->home, sim->decoy, sim->all.len);
        if (mprotect(sim->decoy, decoy_size(sim), PROT_NONE) == 0)
            sim->all.bytes = sim->home;
    }
}

void sim_trap_release(struct bo_sim *sim)
{
    struct sigaction action;
    if (trapped == sim) {
        trapped = NULL;
        if (sigaction(SIGSEGV, NULL, &action) == 0 && is_ours(&action))
            sigaction(SIGSEGV, &previous, NULL);
    }
    if (sim->decoy)
        munmap(sim->decoy, decoy_size(sim));
}
