#include "tap.h"

struct tap tap;
static struct bo_flash behind;

static int read_tapped(void *ctx, uint32_t addr, void *buf, uint32_t len)
{
    struct weak *weak = &tap.weak;
    if (tap.dead_bus) {
        tap.failed_reads++;
        return BO_IO;
    }
    const int status = behind.read(ctx, addr, buf, len);
    if (status != BO_OK || weak->at == 0 || addr >= weak->at + 4 || addr + len <= weak->at) {
        return status;
    }
    const uint32_t number = weak->reads++;
    if ((number >= weak->from && number < weak->to) != weak->mostly_sound) {
        return BO_OK;
    }
    if (weak->how == UNCORRECTABLE) {
        return BO_ECC;
    }
    uint8_t *bytes = buf;
    for (uint32_t i = 0; i < len; i++) {
        if (addr + i - weak->at < 4) {
            bytes[i] = weak->how == FLIPPED ? bytes[i] ^ 0x10 : behind.erased_value;
        }
    }
    return BO_OK;
}

/* Lists a write, and gives its letter. */
static char next_letter(uint32_t addr, uint32_t len)
{
    CHECK(tap.count < TAP_MOST_WRITES);
    tap.writes[tap.count++] = (struct tap_write){addr, len};
    if (tap.skip > 0) {
        tap.skip--;
    } else if (tap.script != NULL && *tap.script != '\0') {
        return *tap.script++;
    }
    return '.';
}

static int finish(char letter, int status)
{
    if (letter == 'r') {
        rig.failing_read = 1;
    }
    return letter == 'L' ? BO_IO : status;
}

static int program_tapped(void *ctx, uint32_t addr, const void *buf, uint32_t len)
{
    const char letter = next_letter(addr, len);
    return letter == 'x' ? BO_IO : finish(letter, behind.program(ctx, addr, buf, len));
}

static int erase_tapped(void *ctx, uint32_t addr)
{
    const char letter = next_letter(addr, 0);
    const uint32_t page = addr / behind.runs->size;
    CHECK(page < MOST_BLOCKS);
    if (tap.failing_erases[page] > 0) {
        tap.failing_erases[page]--;
        return BO_IO;
    }
    if (letter == 'x') {
        return BO_IO;
    }
    if (tap.weak.at / behind.runs->size == page) {
        tap.weak.at = 0;
    }
    return finish(letter, behind.erase(ctx, addr));
}

static void attach(void)
{
    memset(&tap, 0, sizeof tap);
    behind = rig.flash;
    rig.flash.read = read_tapped;
    rig.flash.program = program_tapped;
    rig.flash.erase = erase_tapped;
}

void tap_open(const struct chip *chip)
{
    rig_open(chip);
    attach();
}

void tap_open_pages(uint32_t count, uint32_t size)
{
    rig_open_pages(count, size);
    attach();
}
