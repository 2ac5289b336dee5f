/* A store whose costs can be worked out on paper: one key, and a 32-byte slot for each change, round
 * a ring of equal pages. A page is erased as it is entered, and a mount reads every slot.
 * Slots have no checksum, so it survives only the `whole` tear.
 */
#include <brownout/adapter.h>
#include <string.h>

struct slot {
    uint32_t number; /* of the change, from 0; all ones in a blank slot */
    uint32_t length;
    uint8_t value[24];
};

static const struct bo_flash *flash;
static struct slot newest;
static uint32_t written;

static uint32_t region_size(void)
{
    return flash->runs[0].count * flash->runs[0].size;
}

static int mount(const struct bo_host *host)
{
    flash = host->flash;
    for (uint32_t address = 0; address < region_size(); address += sizeof(struct slot)) {
        struct slot slot;
        if (flash->read(flash->ctx, address, &slot, sizeof slot) != BO_OK)
            return BO_IO;
        if (slot.number != UINT32_MAX && slot.number >= written) {
            newest = slot;
            written = slot.number + 1;
        }
    }
    return BO_OK;
}

static int set(uint32_t key, const void *value, uint32_t length)
{
    struct slot slot = {.number = written, .length = length};
    if (key != 0 || length > sizeof slot.value)
        return BO_INVALID;
    memcpy(slot.value, value, length);
    const uint32_t address = (uint32_t)(written * sizeof slot % region_size());
    if (address % flash->runs[0].size == 0 && flash->erase(flash->ctx, address) != BO_OK)
        return BO_IO;
    if (flash->program(flash->ctx, address, &slot, sizeof slot) != BO_OK)
        return BO_IO;
    newest = slot;
    written++;
    return BO_OK;
}

static int get(uint32_t key, void *buffer, uint32_t capacity, uint32_t *length)
{
    if (key != 0 || written == 0)
        return BO_NOT_FOUND;
    *length = newest.length < capacity ? newest.length : capacity;
    if (*length > sizeof newest.value)
        *length = sizeof newest.value;
    memcpy(buffer, newest.value, *length);
    return BO_OK;
}

const struct bo_adapter brownout_adapter = {.abi = BO_ADAPTER_ABI,
                                            .model = BO_MODEL_MAP,
                                            .name = "paper",
                                            .mount = mount,
                                            .set = set,
                                            .get = get};
