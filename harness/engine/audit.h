/* Finds writes that went round `bo_flash`, through the `mapped` pointer. No cut can strike those, so a
 * store that makes them would pass untested. It keeps a copy of the chip that follows the operations.
 */
#ifndef HARNESS_ENGINE_AUDIT_H
#define HARNESS_ENGINE_AUDIT_H

#include "simflash/sim.h"

/* Zeroed, it watches nothing and finds nothing. */
struct audit {
    const struct bo_sim *sim;
    uint8_t *copy;
    bool found;
    uint32_t address; /* of the first such write, where `found` */
};

/* From here on, the chip's bytes may change only by the operations that the audit sees. */
void audit_start(struct audit *audit, const struct bo_sim *sim);
/* Comes before the operation is made. */
void audit_see(struct audit *audit, const struct sim_op *op);
/* Compares the whole chip, where `audit_see` compares only the operation's bytes. */
void audit_all(struct audit *audit);
/* Keeps what was found. */
void audit_stop(struct audit *audit);

#endif
