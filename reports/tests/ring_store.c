/* A store whose costs can be worked out on paper. It holds one value of 16 bytes. Each change takes the
 * next 32-byte slot of a ring, and erases a page on entering it. It has no checksum, so it survives a
 * cut between operations but not one inside them. */
#include <brownout/adapter.h>

#include <string.h>

enum { PAGE_SIZE = 1024, VALUE_SIZE = 16 };

struct slot {
    uint32_t number;
    uint8_t value[VALUE_SIZE];
    uint8_t padding[12];
};

static const struct bo_flash *flash;
static uint32_t size;
static uint32_t written;

static uint32_t address_of(uint32_t number)
{
    return number * (uint32_t)sizeof(struct slot) % size;
}

static int mount(const struct bo_host *host)
{
    flash = host->flash;
    size = flash->runs[0].count * PAGE_SIZE;
    for (uint32_t address = 0; address < size; address += sizeof(struct slot)) {
        uint32_t number = 0;
        const int status = flash->read(flash->ctx, address, &number, sizeof number);
        if (status != BO_OK)
            return status;
        if (number != UINT32_MAX && number >= written)
            written = number + 1;
    }
    return BO_OK;
}

static int set(uint32_t key, const void *value, uint32_t length)
{
    if (key != 0 || length != VALUE_SIZE)
        return BO_INVALID;
    struct slot slot = {.number = written};
    memcpy(slot.value, value, VALUE_SIZE);
    const uint32_t address = address_of(written++);
    const int status = address % PAGE_SIZE == 0 ? flash->erase(flash->ctx, address) : BO_OK;
    return status != BO_OK ? status : flash->program(flash->ctx, address, &slot, sizeof slot);
}

static int get(uint32_t key, void *value, uint32_t capacity, uint32_t *length)
{
    if (key != 0 || written == 0 || capacity < VALUE_SIZE)
        return BO_NOT_FOUND;
    *length = VALUE_SIZE;
    return flash->read(flash->ctx, address_of(written - 1) + (uint32_t)sizeof(uint32_t), value,
                       VALUE_SIZE);
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_MAP,
                                            .name = "ring",
                                            .mount = mount,
                                            .set = set,
                                            .get = get};
