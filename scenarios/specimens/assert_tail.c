/* The mount asserts that blank flash follows the log. */
#include "specimen.h"

#include <stdlib.h>

int scan(struct kv *kv)
{
    const int status = sound_scan(kv);
    if (tail_is_torn(kv))
        abort();
    return status;
}
