/* An example of cutting the power in your own code, with cmocka and simflash alone. */
#include <brownout/simflash.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* ---- The firmware: a boot counter, saved to each of two pages in turn ---- */

struct slot {
    uint32_t count;
    uint32_t inverse; /* a torn program or erase leaves the two at odds */
};

static uint32_t read_slot(const struct bo_flash *flash, uint32_t page)
{
    struct slot slot;
    const int status = flash->read(flash->ctx, page * flash->runs[0].size, &slot, sizeof slot);
    return status == BO_OK && slot.count == ~slot.inverse ? slot.count : 0;
}

static uint32_t boot_count(const struct bo_flash *flash)
{
    const uint32_t even = read_slot(flash, 0);
    const uint32_t odd = read_slot(flash, 1);
    return even > odd ? even : odd;
}

static int count_boot(const struct bo_flash *flash)
{
    const uint32_t count = boot_count(flash) + 1;
    const struct slot slot = {count, ~count};
    const uint32_t addr = count % 2 * flash->runs[0].size;
    const int status = flash->erase(flash->ctx, addr);
    return status == BO_OK ? flash->program(flash->ctx, addr, &slot, sizeof slot) : status;
}

/* ---- The test ---- */

/* Cuts the third boot. Returns the length of the torn operation, or 0 if the boot has no such one. */
static uint32_t cut_third_boot(struct bo_sim_fault fault)
{
    struct bo_sim *sim = bo_sim_create_chip("nrf52840", 2);
    const struct bo_flash *flash = bo_sim_flash(sim);
    assert_int_equal(count_boot(flash), BO_OK);
    assert_int_equal(count_boot(flash), BO_OK);

    bo_sim_cut(sim, fault);
    count_boot(flash);
    bo_sim_power_on(sim);

    const uint32_t count = boot_count(flash);
    assert_in_range(count, 2, 3);
    assert_int_equal(count_boot(flash), BO_OK);
    assert_int_equal(boot_count(flash), count + 1);
    assert_null(bo_sim_violation(sim));

    const uint32_t torn = bo_sim_struck(sim);
    bo_sim_destroy(sim);
    return torn;
}

static void the_count_survives_a_cut_at_every_byte(void **state)
{
    struct bo_sim_fault fault = {.tear = BO_TEAR_BITS};
    for (uint32_t len; (len = cut_third_boot(fault)) != 0;) {
        if (++fault.byte == len) {
            fault.byte = 0;
            fault.operation++;
        }
    }
    assert_int_equal(fault.operation, 2); /* the erase and the program */
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_count_survives_a_cut_at_every_byte)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
