#include "harness/engine/checks.h"

#include "harness/engine/onward.h"
#include "harness/engine/work.h"

enum {
    WEAK_BOOTS = 6, /* for check 2, where each boot draws the weak bits anew */
    MOST_IDLE = 256 /* calls in a row that get nowhere */
};

struct trial {
    struct device *device;
    uint32_t level;
    struct onward onward;
    struct ending ending;
    const struct request *change; /* for a side trip */
    const struct cut_point *next; /* for `checks_run_until` */
};

static struct trial start_trial(struct device *device, uint32_t level)
{
    return (struct trial){.device = device, .level = level, .onward = {.device = device}};
}

static struct ending failed(struct trial *trial)
{
    trial->ending.outcome = trial->device->report->failure.kind;
    return trial->ending;
}

static void see_recovery(void *context, const struct sim_op *op)
{
    struct trial *trial = context;
    const struct scenario_flash *flash = &trial->device->subject->scenario->flash;

    if (op->kind == SIM_ERASE)
        cost_erase(&trial->ending.recovery, flash, op->addr);
    else
        cost_program(&trial->ending.recovery, flash, op->addr, op->len);
    onward_see(&trial->onward, op);
}

static void recover(struct device *device, void *context)
{
    struct trial *trial = context;
    uint64_t read_before = device->counters->read_bytes;

    device_begin_check(device, CHECK_RECOVERY);
    device->now.tap = (struct tap){see_recovery, trial};
    call_mount(device);
    cost_read(&trial->ending.recovery, &device->subject->scenario->flash,
              device->counters->read_bytes - read_before);
    trial->ending.recovered = true;
    device->now.tap = (struct tap){onward_see, &trial->onward};
    call_read_all(device);
    trial->ending.outcome = device->model.landed > 0 ? OUTCOME_NEW : OUTCOME_OLD;
}

static void reboot_and_read(struct device *device)
{
    work_commit(device);
    if (device->subject->rules.empty_at_boot)
        call_read_all(device);
    call_reboot(device);
    call_read_all(device);
}

static const struct request *first_change(const struct trial *trial)
{
    const struct request *change = followup_stand_in(&trial->device->followups, trial->level);

    return change ? change : followup_rewrite(&trial->device->followups, trial->level);
}

/* ---- Check 4 ---- */

static bool only_adds(const struct deed *deed)
{
    return (deed->verb == VERB_SET && deed->parent == NO_SLOT) || deed->verb == VERB_PUSH ||
           deed->verb == VERB_STEP || !verb_is_change(deed->verb);
}

/* What a removal does depends on what the store holds, so it waits until that is known. */
static bool must_wait(const struct device *device, const struct deed *deed)
{
    return (device->model.rotten || (model_in_doubt(&device->model) && device->now.doubts_addition)) &&
           !only_adds(deed);
}

static bool drops_unread(const struct device *device, enum verb verb)
{
    if (verb == VERB_POP)
        return device->now.unread > 0 && device->now.unread >= model_load(&device->model).count;
    return (verb == VERB_ROTATE || verb == VERB_CLEAR) && device->now.unread > 0;
}

static bool is_far_enough(const struct trial *trial, uint64_t changes)
{
    uint32_t after = trial->device->subject->scenario->cuts.after;

    if (trial->device->surveying)
        return onward_is_capped(&trial->onward, changes, true) &&
               (after == AFTER_AUTO || changes >= after);
    return after == AFTER_AUTO ? onward_is_done(&trial->onward, changes) : changes >= after;
}

static void go_on(struct trial *trial)
{
    struct device *device = trial->device;
    const struct scenario *scenario = device->subject->scenario;
    /* A store with `sync` may gather a page of changes before it writes. */
    uint64_t most_idle = MOST_IDLE + (device->subject->rules.syncs ? scenario->flash.largest_page : 0);
    uint64_t changes = 0, idle = 0;

    trial->onward.going = true;
    for (size_t index = 0; idle < most_idle && !is_far_enough(trial, changes); index++) {
        const struct request *request = followup_at(&device->followups, trial->level, index);
        uint64_t operations = device->now.operations;
        idle++;
        if (!request || must_wait(device, &request->deed))
            continue;
        if (drops_unread(device, request->deed.verb))
            call_read_all(device);
        if (!work_follow(device, request))
            return;
        if (!verb_is_change(request->deed.verb))
            continue;
        changes++;
        if (device->now.operations != operations || scenario->cuts.after != AFTER_AUTO)
            idle = 0;
    }
}

/* ---- After a power cut ---- */

static void change_once(struct device *device, void *context)
{
    const struct trial *trial = context;

    device_begin_check(device, CHECK_ONE_CHANGE);
    work_follow(device, trial->change);
    reboot_and_read(device);
}

static bool run_change_once(struct device *device, void *trial)
{
    return device_run(device, change_once, trial) == RUN_DONE;
}

static bool change_on_the_side(struct trial *trial, const struct request *change, bool keep_ram)
{
    trial->change = change;
    return !change || device_side_trip(trial->device, keep_ram, run_change_once, trial);
}

static void boot_change_and_go_on(struct device *device, void *context)
{
    struct trial *trial = context;
    const struct request *change = first_change(trial);

    device_begin_check(device, CHECK_SECOND_BOOT);
    for (int boot = 0; boot < (device->now.weak ? WEAK_BOOTS : 1); boot++) {
        call_mount(device);
        call_read_all(device);
    }

    device_begin_check(device, CHECK_ONE_CHANGE);
    onward_settle(&trial->onward);

    bool takes_more = !change || work_follow(device, change);
    reboot_and_read(device);
    if (!takes_more || device->subject->scenario->cuts.after == 0)
        return;

    device_begin_check(device, CHECK_GO_ON);
    go_on(trial);
    reboot_and_read(device);
}

struct ending checks_after_cut(struct device *device, uint32_t level, bool deeper)
{
    struct trial trial = start_trial(device, level);
    struct standing *now = &device->now;
    uint64_t operations = now->operations;

    if (device_run(device, recover, &trial) != RUN_DONE)
        return failed(&trial);
    now->at_fault = &device->marks[device->mark_count - 1].model;
    now->landed = device->model.landed;
    now->deed_count = 0;

    /* Otherwise the next boot is this one over again, and check 3 makes the same change. */
    bool differs = now->operations != operations || now->weak || device->followups.has_stand_in;
    const struct request *removal = deeper ? followup_removal(&device->followups, level) : NULL;
    const struct request *rewrite =
        deeper || differs ? followup_rewrite(&device->followups, level) : NULL;
    if (!change_on_the_side(&trial, rewrite, removal) || !change_on_the_side(&trial, removal, false) ||
        device_run(device, boot_change_and_go_on, &trial) != RUN_DONE)
        return failed(&trial);
    return trial.ending;
}

static void recover_and_change(struct device *device, void *context)
{
    const struct trial *trial = context;
    struct standing *now = &device->now;
    bool removal = trial->next->removal;
    const struct request *change =
        (removal ? followup_removal : followup_rewrite)(&device->followups, trial->level);

    now->operations = 0;
    now->stop_at = removal ? NO_STOP : trial->next->operation;
    device_begin_check(device, CHECK_RECOVERY);
    call_mount(device);
    call_read_all(device);
    if (removal) {
        now->operations = 0;
        now->stop_at = trial->next->operation;
    }
    device_begin_check(device, CHECK_ONE_CHANGE);
    if (change)
        work_follow(device, change);
    work_commit(device);
}

enum run_end checks_run_until(struct device *device, uint32_t level, const struct cut_point *next)
{
    struct trial trial = start_trial(device, level);

    trial.next = next;
    return device_run(device, recover_and_change, &trial);
}

/* ---- After an error ---- */

static bool cut_power_now(struct device *device, void *context)
{
    struct ending *ending = context;

    model_power_off(&device->model, NULL);
    device_mark(device, false);
    *ending = checks_after_cut(device, 0, false);
    return !is_violation(ending->outcome);
}

static void read_with_power_on(struct device *device, void *context)
{
    (void)context;
    device_begin_check(device, CHECK_CARRY_ON);
    call_read_all(device);
}

static void carry_on(struct device *device, void *context)
{
    struct trial *trial = context;
    const struct request *change = first_change(trial);

    device->now.tap = (struct tap){onward_see, &trial->onward};
    if (!change || work_follow(device, change)) {
        call_read_all(device);
        go_on(trial);
    }
    work_commit(device);
    call_read_all(device);
    device->now.tap.see = NULL;
}

/* A store that swallowed the error may be right in RAM and wrong in flash, and one that reported it
 * may be the reverse. So the power goes at once, after one change, and after many. */
struct ending checks_after_error(struct device *device)
{
    struct trial trial = start_trial(device, 0);
    bool made = device->status == BO_OK && device->flight && verb_is_change(device->flight->deed.verb);
    struct ending last;

    if (!device_side_trip(device, true, cut_power_now, &trial.ending))
        return trial.ending;
    if (made)
        trial.ending.outcome = OUTCOME_NEW;
    if (!device->now.mounted)
        return trial.ending;
    /* The changes before the last reboot are those of level 1, so that those after it are fresh. */
    trial.level = 1;
    if (device_run(device, read_with_power_on, NULL) != RUN_DONE ||
        !change_on_the_side(&trial, followup_rewrite(&device->followups, 0), true) ||
        device_run(device, carry_on, &trial) != RUN_DONE || !cut_power_now(device, &last))
        return failed(&trial);
    return trial.ending;
}

/* ---- After bit rot ---- */

/* Rot excuses the loss of anything written before it, and of nothing after. */
static void require_change(struct device *device, const struct request *change)
{
    const struct model_rules *rules = &device->subject->rules;
    const struct contents *contents = &device->contents;
    size_t place = rules->kind == BO_MODEL_MAP ? change->deed.slot : contents->count - 1;
    struct sample found = place < contents->count ? contents->items[place] : (struct sample){0};

    if (rules->empty_at_boot || (rules->overwrites && rules->keeps == 0) ||
        sample_equals(&found, &change->deed.value))
        return;
    device->report->failure.mismatch = (struct mismatch){
        .kind = rules->kind == BO_MODEL_MAP && found.present ? MISMATCH_STALE : MISMATCH_MISSING,
        .where = rules->kind == BO_MODEL_MAP ? change->key : (uint32_t)contents->count,
        .expected = change->deed.value,
        .found = found,
        .found_count = contents->count,
        .expected_count = contents->count + (rules->kind == BO_MODEL_QUEUE)};
    device_fail(device, OUTCOME_LOST, SYMPTOM_CONTENTS);
}

static void survive_rot(struct device *device, void *context)
{
    struct trial *trial = context;
    const struct request *change = first_change(trial);

    read_with_power_on(device, NULL);
    model_power_off(&device->model, NULL);
    recover(device, trial);
    trial->ending.outcome = OUTCOME_OLD;
    /* `holds` cannot tell a lost step from a wrong one, so only the mount is judged. */
    if (!change || device->subject->rules.kind == BO_MODEL_STEPS)
        return;

    device_begin_check(device, CHECK_ONE_CHANGE);
    onward_settle(&trial->onward);

    uint32_t changes_before = device->now.changes_after;
    work_follow(device, change);
    if (device->now.changes_after == changes_before)
        return;
    reboot_and_read(device);
    require_change(device, change);

    device_begin_check(device, CHECK_GO_ON);
    go_on(trial);
    reboot_and_read(device);
}

struct ending checks_after_rot(struct device *device)
{
    struct trial trial = start_trial(device, 0);

    device->model.rotten = true;
    return device_run(device, survive_rot, &trial) == RUN_DONE ? trial.ending : failed(&trial);
}

/* ---- With no fault ---- */

static void survey(struct device *device, void *context)
{
    struct trial *trial = context;

    device->now.tap = (struct tap){onward_see, &trial->onward};
    go_on(trial);
    reboot_and_read(device);
}

void checks_survey(struct device *device)
{
    struct trial trial = start_trial(device, 0);
    engine_observer *observer = device->observer;
    size_t mark = call_begin_unseen(device);

    followups_aim(&device->followups, device->subject, &device->now.cursor, &device->model, NULL,
                  false);
    /* A violation here is beyond the workload. The cuts will come upon it, and can be replayed. */
    device->observer = NULL;
    device_run(device, survey, &trial);
    device->observer = observer;
    device_release(device, mark);
}
