#include "harness/explain/explain.h"

#include "harness/explain/words.h"
#include "harness/scenario/scenario.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void add_sample(struct text *out, const struct sample *sample)
{
    if (!sample->present) {
        text_add(out, "nothing");
        return;
    }
    uint32_t shown = sample->length < SAMPLE_BYTES ? sample->length : SAMPLE_BYTES;
    add_counted(out, sample->length, "byte", "bytes");
    if (shown == 0)
        return;
    text_add(out, " [");
    text_add_hex(out, sample->bytes, shown);
    text_add(out, shown < sample->length ? "...]" : "]");
}

static bool looks_alike(const struct sample *a, const struct sample *b)
{
    return a->present && b->present && a->length == b->length && a->hash != b->hash &&
           memcmp(a->bytes, b->bytes, SAMPLE_BYTES) == 0;
}

static void add_expected_and_found(struct text *out, const struct mismatch *mismatch)
{
    text_add(out, ": expected ");
    add_sample(out, &mismatch->expected);
    if (mismatch->has_alternative) {
        text_add(out, " or ");
        add_sample(out, &mismatch->alternative);
    }
    text_add(out, ", found ");
    add_sample(out, &mismatch->found);
    if (looks_alike(&mismatch->found, &mismatch->expected) ||
        (mismatch->has_alternative && looks_alike(&mismatch->found, &mismatch->alternative)))
        text_add(out, " that differ further on");
}

/* What is wrong with a key, with an entry, and with a steps store. */
static const char *const mismatch_words[][3] = {
    [MISMATCH_NONE] = {"is wrong", "is wrong", "is wrong"},
    [MISMATCH_MISSING] = {"is missing", "is missing", "lacks a step"},
    [MISMATCH_STALE] = {"has gone back to an older value", "is an older one",
                        "has gone back to an earlier step"},
    [MISMATCH_RESURRECTED] = {"is back after it was removed", "is back after it was dropped",
                              "holds a step that was undone"},
    [MISMATCH_GAP] = {"is missing", "follows a gap", "lacks a step"},
    [MISMATCH_UNREADABLE] = {"cannot be read", "cannot be read", "cannot be read"},
    [MISMATCH_FOREIGN] = {"holds data that was never written to it", "holds data that was never pushed",
                          "is in a state that no step leaves"},
    [MISMATCH_PARTIAL] = {"shows only part of a change", "shows only part of a change",
                          "shows only part of a step"},
    [MISMATCH_DUPLICATE] = {"is there twice", "is a duplicate", "holds a step twice"},
    [MISMATCH_ORDER] = {"is out of order", "is out of order", "holds steps out of order"},
    [MISMATCH_APPEARED] = {"has the change in flight, which an earlier boot lacked",
                           "has the change in flight, which an earlier boot lacked",
                           "has the step in flight, which an earlier boot lacked"},
    [MISMATCH_VANISHED] = {"lacks the change in flight, which an earlier boot had",
                           "lacks the change in flight, which an earlier boot had",
                           "lacks the step in flight, which an earlier boot had"},
};

static void add_key_mismatch(struct text *out, const struct mismatch *mismatch)
{
    text_printf(out, "Key %" PRIu32 " %s", mismatch->where, mismatch_words[mismatch->kind][0]);
    add_expected_and_found(out, mismatch);
    if (mismatch->wrong_keys > 1) {
        text_add(out, "; ");
        add_counted(out, mismatch->wrong_keys - 1, "other key is wrong too",
                    "other keys are wrong too");
    }
}

static void add_entry_mismatch(struct text *out, const struct mismatch *mismatch)
{
    text_printf(out, "Entry %" PRIu64 " from the oldest %s", (uint64_t)mismatch->where + 1,
                mismatch_words[mismatch->kind][1]);
    add_expected_and_found(out, mismatch);
    if (mismatch->found_count != mismatch->expected_count) {
        text_add(out, "; the store gave ");
        add_counted(out, mismatch->found_count, "entry", "entries");
        text_add(out, ", not ");
        text_add_count(out, mismatch->expected_count);
    }
}

static void add_steps_mismatch(struct text *out, const struct mismatch *mismatch)
{
    text_printf(out, "The store %s: expected it to hold ", mismatch_words[mismatch->kind][2]);
    add_counted(out, mismatch->expected_count, "step", "steps");
    text_add(out, mismatch->has_alternative ? " or the one in flight too, found " : ", found ");
    if (mismatch->found_count == UINT64_MAX)
        text_add(out, "that `holds` accepts no number of steps");
    else
        text_add_count(out, mismatch->found_count);
}

/* For a queue that has lost its oldest entries, as one that overwrites does. */
static void add_keeps_hint(struct text *out, const struct failure *failure)
{
    const struct mismatch *mismatch = &failure->mismatch;
    if (mismatch->kind != MISMATCH_MISSING || mismatch->where != 0 || mismatch->found_count == 0 ||
        mismatch->found_count >= mismatch->expected_count)
        return;
    if (failure->overwrites && mismatch->found_count < failure->keeps)
        text_printf(out, " (`store.keeps` promises the newest %" PRIu32 ", at every moment)",
                    failure->keeps);
    else if (!failure->overwrites && failure->fault_count == 0)
        text_add(out, " (if it is meant to overwrite its oldest entries, say how many it always "
                      "holds with `store.keeps`)");
}

static void add_mismatch(struct text *out, const struct failure *failure)
{
    static const char *const queue_reads[] = {"walk", "pop", "drain", "relay", "push", "rotate"};
    const char *verb = failure->call.verb ? failure->call.verb : "";
    void (*add)(struct text *, const struct mismatch *) = add_key_mismatch;
    for (size_t i = 0; i < COUNT_OF(queue_reads); i++)
        if (strcmp(verb, queue_reads[i]) == 0)
            add = add_entry_mismatch;
    if (strcmp(verb, "holds") == 0)
        add = add_steps_mismatch;
    add(out, &failure->mismatch);
    if (add == add_entry_mismatch)
        add_keeps_hint(out, failure);
    if (failure->mismatch.kind == MISMATCH_UNREADABLE) {
        text_printf(out, "; %s returned ", verb);
        add_status(out, failure->mismatch.status);
    }
}

static void add_fills_hint(struct text *out, const struct failure *failure)
{
    if (failure->kind != OUTCOME_STUCK || failure->status != BO_FULL)
        return;
    if (failure->fills)
        text_add(out, " (even under `store.fills`, a removal must work and must win back room)");
    else if (failure->fault_count == 0)
        text_add(out, " (if the workload is meant to fill the store, say `store.fills: true`)");
    else
        text_add(out, " (if the workload leaves it no room to spare for a fault, say "
                      "`store.fills: true`)");
}

static void add_symptom(struct text *out, const struct failure *failure)
{
    static const char *const deeds[] = {
        [SYMPTOM_RULE] = "broke a flash rule", [SYMPTOM_HANG] = "hung", [SYMPTOM_CRASH] = "crashed"};
    if (failure->symptom == SYMPTOM_CONTENTS) {
        add_mismatch(out, failure);
        return;
    }
    if (failure->call.verb)
        add_call(out, &failure->call);
    else
        text_add(out, "The store");
    if (failure->symptom == SYMPTOM_STATUS) {
        text_add(out, " returned ");
        add_status(out, failure->status);
        text_add(out, ", expected BO_OK");
        add_fills_hint(out, failure);
        return;
    }
    text_printf(out, " %s", deeds[failure->symptom]);
    int length = (int)innermost_length(failure->function);
    if (length > 0)
        text_printf(out, " in %.*s()", length, failure->function);
    text_printf(out, ": %s", failure->detail);
    if (failure->function[length])
        text_printf(out, "; its stack was %s", failure->function);
}

static void add_fault(struct text *out, const struct fault *fault)
{
    if (fault->operation.access == ACCESS_NONE || !fault->call.verb) {
        text_add(out, "between calls, with no change in flight");
        return;
    }
    text_add(out, "during ");
    add_call(out, &fault->call);
    add_origin(out, &fault->call);
    text_add(out, ", ");
    add_tear(out, fault);
}

static void add_faults(struct text *out, const struct failure *failure)
{
    const struct cut *cut = &failure->cut;
    if (failure->fault_count == 0) {
        text_add(out, "The power was never cut");
    } else if (cut->kind == CUT_ROT) {
        text_printf(out, "Bit %" PRIu32 " of the stored byte at 0x%" PRIx32 " flipped after ",
                    cut->rot.bit, cut->rot.address);
        add_counted(out, cut->rot.call, "call", "calls");
    } else if (cut->kind == CUT_ERROR) {
        text_add(out, "The flash returned BO_IO ");
        add_fault(out, &failure->last);
    } else if (cut->kind == CUT_SOAK && failure->fault_count > 1) {
        text_add(out, "Power was cut ");
        text_add_count(out, failure->fault_count);
        text_add(out, " times in one life, last ");
        add_fault(out, &failure->last);
    } else {
        text_add(out, "Power was cut ");
        add_fault(out, failure->fault_count > 1 ? &failure->first : &failure->last);
        if (failure->fault_count > 1) {
            text_add(out, failure->fault_count == 2 ? "; then again " : "; then again, and last ");
            add_fault(out, &failure->last);
        }
    }
}

static void add_moment(struct text *out, const struct failure *failure)
{
    static const char *const moments[] = {
        [CHECK_WORKLOAD] = "as the workload ran",
        [CHECK_RECOVERY] = "at the first boot after that",
        [CHECK_SECOND_BOOT] = "at the second boot after that",
        [CHECK_ONE_CHANGE] = "with the first change after that",
        [CHECK_GO_ON] = "as the store went on",
        [CHECK_CARRY_ON] = "as the store carried on, before any reboot",
    };
    text_printf(out, "It showed %s",
                moments[failure->fault_count == 0 ? CHECK_WORKLOAD : failure->check]);
    if (failure->fault_count == 0 && failure->call.line == 0) {
        text_add(out, ", after ");
        add_counted(out, failure->call.change, "change", "changes");
    } else if (failure->fault_count == 0) {
        add_origin(out, &failure->call);
    } else if (failure->check != CHECK_ONE_CHANGE && failure->changes_after > 0) {
        text_add(out, ", ");
        add_counted(out, failure->changes_after, "change later", "changes later");
    }
}

void explain_sentences(struct text *out, const struct failure *failure, const char *separator)
{
    add_symptom(out, failure);
    text_printf(out, ".%s", separator);
    add_faults(out, failure);
    if (failure->worn)
        text_add(out, "; a page had worn out");
    text_printf(out, ".%s", separator);
    add_moment(out, failure);
    text_add_char(out, '.');
    if (failure->log[0])
        text_printf(out, "%sThe store last said: %s", separator, failure->log);
}

void explain_message(struct text *out, const struct failure *failure)
{
    explain_sentences(out, failure, " ");
}

void explain_command(struct text *out, const struct scenario *scenario, const struct cut *cut)
{
    char id[CUT_TEXT_SIZE];
    text_add(out, scenario->path[0] == '-' ? "brownout replay ./" : "brownout replay ");
    text_add_shell(out, scenario->path);
    for (size_t i = 0; i < scenario->set_count; i++) {
        text_add(out, " --set ");
        text_add_shell(out, scenario->sets[i]);
    }
    text_printf(out, " --cut %s", cut_format(cut, id));
}

void explain_file(const struct scenario *scenario, const struct failure *failure, uint64_t cuts,
                  struct result *result)
{
    char id[CUT_TEXT_SIZE];
    struct text title = {0}, message = {0}, command = {0};
    explain_title(&title, failure);
    explain_message(&message, failure);
    explain_command(&command, scenario, &failure->cut);
    result_add_failure(result, &(struct result_failure){.kind = failure->kind,
                                                        .key = title.data,
                                                        .title = title.data,
                                                        .cuts = cuts,
                                                        .order = failure->order,
                                                        .cut = cut_format(&failure->cut, id),
                                                        .message = message.data,
                                                        .replay = command.data});
    text_free(&title);
    text_free(&message);
    text_free(&command);
}
