/* The generator: a walk over the tree of steps, with its stack in the cursor.
 *
 * Each top-level step draws from a random stream of its own. So a later pass can leave out the opening
 * steps and still make the same picks.
 */
#include "harness/workload/step.h"

const char *const verb_names[VERB_COUNT + 1] = {
    "set",    "get",     "remove", "batch", "queued", "clear",  "push", "pop",      "walk",
    "rotate", "abandon", "drain",  "relay", "step",   "reboot", "sync", "maintain", NULL};

bool verb_is_change(enum verb verb)
{
    return verb != VERB_GET && verb != VERB_WALK && verb < VERB_REBOOT;
}

bool verb_has_key(enum verb verb)
{
    return verb == VERB_SET || verb == VERB_GET || verb == VERB_REMOVE;
}

bool verb_has_value(enum verb verb)
{
    return verb == VERB_SET || verb == VERB_PUSH || verb == VERB_ABANDON || verb == VERB_RELAY;
}

static bool has_edits(enum verb verb)
{
    return verb == VERB_BATCH || verb == VERB_QUEUED;
}

static uint32_t pick(struct rng *rng, struct range range)
{
    if (range.low == range.high) {
        return range.low;
    }
    return range.low + (uint32_t)rng_below(rng, (uint64_t)range.high - range.low + 1);
}

/* Draws the arguments of one call. The value gets its seed and serial number from the caller. */
static void draw(struct change *change, const struct step *step, struct rng *rng)
{
    *change = (struct change){.verb = step->verb,
                              .has_parent = step->has_parent,
                              .immortal = step->immortal,
                              .reserve = step->reserve,
                              .position = step->position,
                              .value.literal = step->literal};
    change->key = pick(rng, step->key);
    change->value.size = pick(rng, step->size);
    change->parent = pick(rng, step->parent);
    change->count = pick(rng, step->count);
    if (has_edits(step->verb)) {
        change->edits = step->children;
        change->count = step->length;
        change->edit_rng.state = rng_next(rng);
    }
}

struct change change_edit(const struct change *change, uint32_t i)
{
    struct change edit;
    struct rng rng = rng_seeded(change->edit_rng.state, i);
    draw(&edit, &change->edits[i], &rng);
    edit.index = change->index;
    edit.value.seed = change->value.seed;
    edit.value.serial = change->value.serial + i;
    return edit;
}

uint64_t change_user_bytes(const struct change *change)
{
    uint64_t bytes = change->value.size;
    for (uint32_t i = 0; change->edits && i < change->count; i++) {
        bytes += change_edit(change, i).value.size;
    }
    return bytes;
}

static void enter(struct workload_cursor *cursor, const struct step *step)
{
    bool loops = step->kind == STEP_LIST || step->kind == STEP_MIX;
    cursor->frames[cursor->depth++] =
        (struct workload_frame){.step = step, .rounds_left = loops ? step->rounds : 1};
}

void workload_start(struct workload_cursor *cursor, const struct workload *workload)
{
    *cursor = (struct workload_cursor){.workload = workload};
    enter(cursor, workload->root);
}

static const struct step *pick_by_weight(struct rng *rng, const struct step *mix)
{
    uint32_t low = 0;
    uint32_t high = mix->length - 1;
    uint64_t ticket = rng_below(rng, mix->children[high].weight_sum);
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (ticket < mix->children[middle].weight_sum) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return &mix->children[low];
}

/* Moves the frame on, and returns the place that it was at. */
static uint32_t advance(struct workload_frame *frame, uint32_t last)
{
    uint32_t at = frame->next++;
    if (at == last) {
        frame->next = 0;
        frame->rounds_left--;
    }
    return at;
}

static void take_row(struct change *change, const struct step *step, uint32_t at)
{
    const struct recorded_call *row = &step->rows[at];
    *change = (struct change){.verb = row->verb,
                              .key = row->key,
                              .value.size = row->size,
                              .position = {step->rows_file, row->line, 1}};
}

/* Moves the innermost frame on by one. False if that made no call yet. */
static bool take(struct workload_cursor *cursor, struct change *change)
{
    struct workload_frame *frame = &cursor->frames[cursor->depth - 1];
    const struct step *step = frame->step;
    if (!frame->rounds_left || (step->kind != STEP_FILL && !step->length)) {
        cursor->depth--;
        return false;
    }
    if (step->kind == STEP_FILL) {
        draw(change, step, &cursor->rng);
        change->key = step->key.low + advance(frame, step->key.high - step->key.low);
        return true;
    }
    if (step->kind == STEP_RECORDING) {
        take_row(change, step, advance(frame, step->length - 1));
        return true;
    }
    if (cursor->depth == 1) {
        cursor->rng = rng_seeded(cursor->workload->seed, frame->next);
    }
    const struct step *child = NULL;
    if (step->kind == STEP_MIX) {
        frame->rounds_left--;
        child = pick_by_weight(&cursor->rng, step);
    } else {
        child = &step->children[advance(frame, step->length - 1)];
    }
    if (child->kind == STEP_CALL) {
        draw(change, child, &cursor->rng);
        return true;
    }
    enter(cursor, child);
    return false;
}

bool workload_next(struct workload_cursor *cursor, struct change *change)
{
    while (cursor->depth) {
        if (take(cursor, change)) {
            change->index = cursor->index++;
            change->value.seed = rng_seeded(cursor->workload->seed, UINT64_MAX).state;
            change->value.serial = cursor->serial;
            cursor->serial += change->edits ? change->count : verb_has_value(change->verb);
            return true;
        }
    }
    return false;
}

static bool start_pass(struct workload_cursor *cursor, uint32_t first, struct change *change)
{
    enter(cursor, cursor->workload->root);
    cursor->frames[0].next = first;
    return workload_next(cursor, change);
}

bool workload_next_endless(struct workload_cursor *cursor, struct change *change)
{
    if (workload_next(cursor, change)) {
        return true;
    }
    return start_pass(cursor, cursor->workload->opening, change) || start_pass(cursor, 0, change);
}
