/* What the engine needs: hooks, checkpoints, recorded cuts and witnesses, mostly on random chips. */
#include "simflash/tests/fixture.h"

enum { ROUNDS = 1500 };

static uint64_t state_of(const struct bo_sim *sim)
{
    uint64_t hash = contents(sim);
    for (uint32_t page = 0; page < PAGES; page++)
        hash = random_at(hash, bo_sim_wear(sim, page));
    return hash;
}

/* A store of sorts, whose every call depends on all that it has been told. Returns a digest of that. */
static uint64_t recover(struct bo_sim *sim, uint64_t digest)
{
    bo_sim_power_on(sim);
    for (int i = 0; i < 6; i++) {
        uint8_t data[SIZE];
        uint64_t random = digest;
        const struct sim_op op = random_op(sim, &random, data);
        int status;
        if (op.kind == SIM_ERASE) {
            status = wipe(sim, op.addr);
        } else if (below(&random, 3) == 0) {
            status = put(sim, op.addr, data, op.len);
        } else {
            status = get(sim, op.addr, data, op.len);
            for (uint32_t at = 0; at < op.len; at++)
                digest = random_at(digest, data[at]);
        }
        digest = random_at(digest, (uint64_t)status);
    }
    return digest;
}

static void rollbacks_restore_everything(void **state)
{
    for (uint64_t round = 0; round < ROUNDS; round++) {
        uint64_t random = round;
        uint64_t before[3];
        const struct bo_sim_config config = random_config(&random);
        struct bo_sim *sim = make(config);
        struct bo_sim *twin = make(config);
        churn(twin, &(uint64_t){random}, 10);
        churn(sim, &random, 10);
        for (int depth = 0; depth < 3; depth++) {
            before[depth] = state_of(sim);
            sim_checkpoint(sim);
            churn(sim, &random, below(&random, 40));
        }
        for (int depth = 2; depth >= 0; depth--) {
            churn(sim, &random, 3);
            sim_rollback(sim);
            assert_int_equal(state_of(sim), before[depth]);
        }
        assert_int_equal(recover(sim, round), recover(twin, round));
        bo_sim_destroy(sim);
        bo_sim_destroy(twin);
    }
}

static void the_undo_log_follows_the_bytes_touched_and_is_bounded(void **state)
{
    struct bo_sim *sim = bo_sim_create_chip("stm32h743", 64);
    put_all(sim, 0, 0, 64);
    sim_checkpoint(sim);
    wipe(sim, 0);
    put_all(sim, 1 << 20, 0, 32);
    assert_in_range(sim->undo.size, 96, 400);
    for (int i = 0; i < 200; i++) {
        put_all(sim, 0, 0, 32);
        put_all(sim, 100 << 10, 0, 32);
        wipe(sim, 0);
    }
    assert_in_range(sim->undo.size, 0, 7 * (128 << 10));
    bo_sim_destroy(sim);
}

static void a_live_cut_matches_a_recorded_one(void **state)
{
    for (uint64_t round = 0; round < ROUNDS; round++) {
        uint64_t random = round;
        uint8_t data[SIZE];
        struct bo_sim *sim = make(random_config(&random));
        churn(sim, &random, 4);
        const struct sim_op op = random_op(sim, &random, data);
        const struct bo_sim_fault fault = {0, below(&random, op.len), below(&random, SIM_TEAR_COUNT),
                                           round};
        const uint64_t before = contents(sim);

        sim_checkpoint(sim);
        const bool changed = sim_tear(sim, &op, fault.tear, fault.byte, fault.seed);
        assert_true(changed || contents(sim) == before);
        const uint64_t recorded = recover(sim, state_of(sim));
        sim_rollback(sim);

        bo_sim_cut(sim, fault);
        if ((op.data ? put(sim, op.addr, data, op.len) : wipe(sim, op.addr)) != BO_INVALID)
            assert_int_equal(recover(sim, state_of(sim)), recorded);
        bo_sim_destroy(sim);
    }
}

/* A recovery, after a deeper cut that is rolled back. */
static uint64_t recover_twice(struct bo_sim *sim, uint64_t round)
{
    sim_checkpoint(sim);
    const uint64_t deeper = recover(sim, ~round);
    sim_rollback(sim);
    return deeper ^ recover(sim, round);
}

static void covered_cuts_end_alike(void **state)
{
    uint32_t cuts = 0;
    uint32_t covered = 0;
    for (uint64_t round = 0; round < ROUNDS; round++) {
        uint64_t random = round;
        uint64_t witnessed = 0;
        uint8_t data[SIZE];
        struct bo_sim *sim = make(random_config(&random));
        sim_trap_mapped(sim);
        churn(sim, &random, 6);
        const struct sim_op op = random_op(sim, &random, data);
        struct sim_witness *witness = sim_witness_create();
        for (int i = 0; i < 40; i++, cuts++) {
            const enum bo_tear tear = below(&random, SIM_TEAR_COUNT);
            const uint32_t k = below(&random, op.len);
            const bool predicted = sim_witness_predicts(witness, sim, &op, tear, k, random);
            sim_checkpoint(sim);
            sim_tear(sim, &op, tear, k, random);
            assert_int_equal(sim_witness_predicts(witness, sim, &op, BO_TEAR_WHOLE, 0, 0), predicted);
            if (predicted) {
                assert_int_equal(recover_twice(sim, round), witnessed);
                covered++;
            } else {
                sim_witness_begin(witness, sim, &op);
                witnessed = recover_twice(sim, round);
                sim_witness_end(witness, sim);
            }
            sim_rollback(sim);
        }
        sim_witness_destroy(witness);
        bo_sim_destroy(sim);
    }
    assert_in_range(covered, cuts / 5, cuts * 9 / 10);
}

/* Whether a cut at byte 2, whose recovery reads `addr` through `mapped`, covers one at byte 3. */
static bool covers_the_next_byte(struct bo_sim *sim, int addr)
{
    static const uint8_t zeros[8];
    const struct sim_op op = {SIM_PROGRAM, 0, sizeof zeros, zeros};
    struct sim_witness *witness = sim_witness_create();
    sim_checkpoint(sim);
    sim_tear(sim, &op, BO_TEAR_PREFIX, 2, 0);
    sim_witness_begin(witness, sim, &op);
    if (addr >= 0)
        assert_int_equal(bo_sim_flash(sim)->mapped[addr], addr < 2 ? 0 : 0xFF);
    sim_witness_end(witness, sim);
    sim_rollback(sim);
    const bool covers = sim_witness_predicts(witness, sim, &op, BO_TEAR_PREFIX, 3, 0);
    sim_witness_destroy(witness);
    return covers;
}

static void mapped_access_does_not_fool_a_witness(void **state)
{
    struct bo_sim *sim = make((struct bo_sim_config){0});
    assert_false(covers_the_next_byte(sim, -1));
    for (int addr = 1; addr < 3; addr++) {
        sim_trap_mapped(sim);
        assert_true(covers_the_next_byte(sim, -1));
        assert_false(covers_the_next_byte(sim, addr));
    }
    put_all(sim, 0, 0x42, 4);
    sim_trap_mapped(sim);
    assert_int_equal(put(sim, 8, bo_sim_flash(sim)->mapped, 4), BO_OK);
    assert_int_equal(bo_sim_flash(sim)->mapped[11], 0x42);
    bo_sim_destroy(sim);
}

static void note(void *ctx, char event)
{
    char *events = ctx;
    events[strlen(events)] = event;
}

static void on_write(void *ctx, const struct sim_op *op)
{
    note(ctx, op->kind == SIM_ERASE ? 'e' : 'p');
}

static void on_read(void *ctx, const struct sim_op *op, int status)
{
    note(ctx, 'r');
}

static void on_rule(void *ctx, const struct sim_op *op, const char *message)
{
    note(ctx, '!');
}

static void on_fault(void *ctx, const struct sim_op *op, bool power_lost)
{
    note(ctx, power_lost ? 'C' : 'F');
}

static void on_budget(void *ctx)
{
    note(ctx, 'B');
}

static void hooks_see_every_call(void **state)
{
    char events[16] = "";
    uint8_t byte;
    struct bo_sim *sim = make((struct bo_sim_config){0});
    sim_set_hooks(sim, &(struct sim_hooks){events, on_write, on_read, on_rule, on_fault, on_budget});
    sim_set_budget(sim, 5);
    get(sim, 0, &byte, 1);
    wipe(sim, 1);
    bo_sim_fail(sim, (struct bo_sim_fault){0});
    put_all(sim, 0, 0, 1);
    bo_sim_cut(sim, (struct bo_sim_fault){0});
    wipe(sim, 0);
    bo_sim_power_on(sim);
    sim_set_hooks(sim, &(struct sim_hooks){events, .budget = on_budget});
    assert_int_equal(get(sim, 0, &byte, 1), BO_OK);
    assert_int_equal(get(sim, 0, &byte, 1), BO_IO);
    assert_string_equal(events, "r!pFeCB");
    bo_sim_destroy(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rollbacks_restore_everything),
        cmocka_unit_test(the_undo_log_follows_the_bytes_touched_and_is_bounded),
        cmocka_unit_test(a_live_cut_matches_a_recorded_one),
        cmocka_unit_test(covered_cuts_end_alike),
        cmocka_unit_test(mapped_access_does_not_fool_a_witness),
        cmocka_unit_test(hooks_see_every_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
