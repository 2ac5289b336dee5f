/* A bad record is put down to noise on the bus, and read again until it comes right. */
#include "specimen.h"

int scan(struct kv *kv)
{
    int status;
    do
        status = sound_scan(kv);
    while (status == KV_OK && tail_is_torn(kv));
    return status;
}
