#include "harness/engine/audit.h"

#include "harness/base/alloc.h"

#include <stdlib.h>
#include <string.h>

void audit_start(struct audit *audit, const struct bo_sim *sim)
{
    *audit = (struct audit){.sim = sim};
    if (bo_sim_flash(sim)->mapped)
        audit->copy = memcpy(xcalloc(bo_sim_size(sim), 1), bo_sim_image(sim), bo_sim_size(sim));
}

static void compare(struct audit *audit, uint32_t address, uint32_t length)
{
    const uint8_t *image = bo_sim_image(audit->sim);

    if (audit->found || memcmp(audit->copy + address, image + address, length) == 0)
        return;
    while (audit->copy[address] == image[address])
        address++;
    audit->found = true;
    audit->address = address;
}

void audit_see(struct audit *audit, const struct sim_op *op)
{
    if (!audit->copy)
        return;

    uint8_t erased = bo_sim_flash(audit->sim)->erased_value;
    uint8_t *bytes = audit->copy + op->addr;
    compare(audit, op->addr, op->len);
    if (op->kind == SIM_ERASE)
        memset(bytes, erased, op->len);
    for (uint32_t i = 0; op->kind == SIM_PROGRAM && i < op->len; i++)
        bytes[i] = erased ? bytes[i] & op->data[i] : bytes[i] | op->data[i];
}

void audit_all(struct audit *audit)
{
    if (audit->copy)
        compare(audit, 0, bo_sim_size(audit->sim));
}

void audit_stop(struct audit *audit)
{
    free(audit->copy);
    audit->copy = NULL;
}
