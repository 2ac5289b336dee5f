/* The uncut run made once in a child, so that a store which kills its process cannot kill the command.
 * It also counts the cuts, and tries a few to estimate how many lie deeper.
 */
#ifndef HARNESS_ENGINE_REHEARSAL_H
#define HARNESS_ENGINE_REHEARSAL_H

#include "harness/engine/sweep.h"

struct rehearsal {
    struct desk desk; /* first, as its report must be */
    struct subject *subject;
    bool ended; /* the uncut run did, with `end` */
    bool died;  /* in the uncut run: the desk's report has the violation */
    enum uncut_end end;
    struct error error;
    struct room room;
    struct engine_count count;
};

/* `stop` is optional. */
enum engine_status rehearse(struct subject *subject, const volatile sig_atomic_t *stop,
                            struct rehearsal *rehearsal, struct error *error);

#endif
