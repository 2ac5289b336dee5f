/* Connects the store's driver callbacks and error codes to Brownout's. */
#ifndef KV_PORT_H
#define KV_PORT_H

#include "kv.h"

#include <brownout/adapter.h>

/* Static memory is the device's RAM: every power cut puts it back to these initial values. */
static const struct bo_host *host;
static struct kv store;

static int to_store(int status)
{
    return status == BO_OK ? KV_OK : status == BO_ECC ? KV_UNREADABLE : KV_FLASH_FAILED;
}

static int port_read(uint32_t addr, void *buf, uint32_t len)
{
    return to_store(host->flash->read(host->flash->ctx, addr, buf, len));
}

static int port_program(uint32_t addr, const void *buf, uint32_t len)
{
    return to_store(host->flash->program(host->flash->ctx, addr, buf, len));
}

static int port_erase(uint32_t addr)
{
    return to_store(host->flash->erase(host->flash->ctx, addr));
}

static int from_store(int status)
{
    switch (status) {
    case KV_OK:
        return BO_OK;
    case KV_MISSING:
        return BO_NOT_FOUND;
    case KV_NO_ROOM:
        return BO_FULL;
    case KV_BAD_ARGUMENT:
        return BO_INVALID;
    default:
        host->log("the store returned %d", status); /* shown in the story of a failure */
        return BO_IO;
    }
}

/* The boot. */
static int mount(const struct bo_host *given)
{
    const struct bo_flash *flash = given->flash;
    const struct kv_port port = {
        .read = port_read,
        .program = port_program,
        .erase = port_erase,
        .page_size = flash->runs[0].size,
        .unit = flash->write_unit,
        .erased = flash->erased_value,
    };
    host = given;
    return flash->runs[0].count < 2 ? BO_INVALID : from_store(kv_mount(&store, &port));
}

#endif
