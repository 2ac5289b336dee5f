/* What failures must have in common to count as one bug.
 *
 * 1. Where the store's own code is caught in the act (a crash, a hang or a broken rule), the act
 *    and the function are the cause, whichever cut led there.
 * 2. Otherwise it is the kind of violation and the kind of work that the fault interrupted. After
 *    a torn append it also matters whether the damage showed at once, which points to the code
 *    that reads, or after further changes, which points to the code that writes.
 * 3. The tear, the depth and the soak are ways to find a bug, and no part of it. Nor is an
 *    injected error, where the next boot merely trips over the bytes that it tore.
 */
#include "harness/explain/explain.h"

#include "harness/base/hash.h"
#include "harness/explain/words.h"

#include <brownout/flash.h>

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum trigger {
    TRIGGER_NONE,
    TRIGGER_WEAR,
    TRIGGER_CUT,
    TRIGGER_CUT_AT_REST,
    TRIGGER_IN_PROGRAM,
    TRIGGER_IN_ERASE,
    TRIGGER_IN_ERASING_CALL,
    TRIGGER_ERROR,
    TRIGGER_ROT,
    TRIGGER_ANY
};

static const char *const trigger_words[] = {
    [TRIGGER_NONE] = " with no fault at all",
    [TRIGGER_WEAR] = " once a page has worn out",
    [TRIGGER_CUT_AT_REST] = " after a cut between calls",
    [TRIGGER_CUT] = " after a cut",
    [TRIGGER_IN_PROGRAM] = " after an interrupted program",
    [TRIGGER_IN_ERASE] = " after an interrupted erase",
    [TRIGGER_IN_ERASING_CALL] = " after an interrupted call that erases",
    [TRIGGER_ERROR] = " after the flash reports an error",
    [TRIGGER_ROT] = " after a stored bit flips",
    [TRIGGER_ANY] = "",
};

struct cause {
    enum outcome kind;
    enum trigger trigger;
    bool is_delayed;
    int status;
    char act[FAILURE_DETAIL_SIZE];
    char function[sizeof((struct failure *)0)->function];
};

/* Missing or stale data is not this: it may come of an error that the store swallowed. */
static bool trips_at_boot(const struct failure *failure)
{
    enum mismatch_kind mismatch = failure->mismatch.kind;
    bool misreads = failure->symptom == SYMPTOM_CONTENTS &&
                    (mismatch == MISMATCH_FOREIGN || mismatch == MISMATCH_UNREADABLE);
    return failure->check == CHECK_RECOVERY && failure->changes_after == 0 &&
           (misreads || failure->kind == OUTCOME_UNMOUNTABLE);
}

static enum trigger trigger_of(const struct failure *failure)
{
    enum flash_access access = failure->last.operation.access;
    if (failure->fault_count == 0)
        return failure->worn ? TRIGGER_WEAR : TRIGGER_NONE;
    if (failure->cut.kind == CUT_ROT)
        return TRIGGER_ROT;
    if (failure->cut.kind == CUT_ERROR && !trips_at_boot(failure))
        return TRIGGER_ERROR;
    /* These show wherever the flaw lets them, often long after the cut. */
    if (failure->kind == OUTCOME_FLIP || failure->kind == OUTCOME_STUCK)
        return TRIGGER_CUT;
    if (access == ACCESS_NONE)
        return TRIGGER_CUT_AT_REST;
    /* Torn bytes pass for data in the same way, whether an append or a compaction wrote them. */
    if (failure->kind == OUTCOME_CORRUPT)
        return access == ACCESS_ERASE ? TRIGGER_IN_ERASE : TRIGGER_IN_PROGRAM;
    return failure->first.call_erases || failure->last.call_erases ? TRIGGER_IN_ERASING_CALL
                                                                   : TRIGGER_IN_PROGRAM;
}

/* Turns each number into an N, as in "bad length N at N". An assertion's line is worth keeping. */
static void blur_numbers(char out[FAILURE_DETAIL_SIZE], const char *text)
{
    static const char assertion[] = "assertion ";
    bool keeps_all = strncmp(text, assertion, strlen(assertion)) == 0;
    size_t length = 0;
    while (*text && length < FAILURE_DETAIL_SIZE - 1) {
        size_t width = 0;
        bool has_digit = false, is_hex = true;
        for (; isalnum((unsigned char)text[width]) || text[width] == '_'; width++) {
            has_digit |= isdigit((unsigned char)text[width]) != 0;
            is_hex &= isxdigit((unsigned char)text[width]) || text[width] == 'x';
        }
        width = width > 0 ? width : 1;
        if (has_digit && is_hex && !keeps_all) {
            out[length++] = 'N';
        } else {
            for (size_t i = 0; i < width && length < FAILURE_DETAIL_SIZE - 1; i++)
                out[length++] = text[i];
        }
        text += width;
    }
    out[length] = '\0';
}

/* From "program of 4 bytes at 0x10 is misaligned: the write unit is 8 bytes", "is misaligned". */
static void name_rule(char out[FAILURE_DETAIL_SIZE], const struct failure *failure)
{
    const char *verdict = strstr(failure->detail, " is ");
    if (verdict)
        snprintf(out, FAILURE_DETAIL_SIZE, "%s%.*s", access_noun(failure->broken.access),
                 (int)strcspn(verdict, ":"), verdict);
    else
        blur_numbers(out, failure->detail);
}

static void find_cause(struct cause *cause, const struct failure *failure)
{
    *cause = (struct cause){.kind = failure->kind, .trigger = TRIGGER_ANY};
    memcpy(cause->function, failure->function, innermost_length(failure->function));
    switch (failure->symptom) {
    case SYMPTOM_RULE:
        name_rule(cause->act, failure);
        break;
    case SYMPTOM_CRASH:
        blur_numbers(cause->act, failure->detail);
        break;
    case SYMPTOM_HANG:
        break; /* which budget ran out first is chance */
    case SYMPTOM_STATUS:
    case SYMPTOM_CONTENTS:
        cause->trigger = trigger_of(failure);
        cause->status = failure->status;
        cause->is_delayed = cause->trigger == TRIGGER_IN_PROGRAM && failure->changes_after > 0;
        break;
    }
}

uint64_t explain_cause(const struct failure *failure)
{
    struct cause cause;
    find_cause(&cause, failure);
    uint64_t hash = hash_number(HASH_START, cause.kind << 8 | cause.trigger << 1 | cause.is_delayed);
    hash = hash_number(hash, (uint64_t)cause.status);
    return hash_string(hash_string(hash, cause.act), cause.function);
}

void explain_title(struct text *out, const struct failure *failure)
{
    static const char *const headlines[OUTCOME_COUNT] = {
        [OUTCOME_LOST] = "Durable data is lost",
        [OUTCOME_CORRUPT] = "The store returns wrong data",
        [OUTCOME_FLIP] = "The change in flight comes and goes",
        [OUTCOME_UNMOUNTABLE] = "Mount fails",
        [OUTCOME_STUCK] = "The store refuses work",
        [OUTCOME_RULE] = "A flash rule is broken",
        [OUTCOME_HANG] = "The store hangs",
        [OUTCOME_CRASH] = "The store crashes",
    };
    struct cause cause;
    find_cause(&cause, failure);
    text_add(out, headlines[cause.kind]);
    if (cause.status != BO_OK) {
        text_add(out, " with ");
        add_status(out, cause.status);
    }
    if (cause.function[0])
        text_printf(out, " in %s()", cause.function);
    text_add(out, trigger_words[cause.trigger]);
    if (cause.is_delayed)
        text_add(out, ", once it has made further changes");
    if (cause.act[0])
        text_printf(out, ": %s", cause.act);
}
