#include "harness/explain/words.h"

#include "harness/scenario/scenario.h"

#include <inttypes.h>
#include <string.h>

void add_counted(struct text *out, uint64_t count, const char *one, const char *many)
{
    text_add_count(out, count);
    text_printf(out, " %s", count == 1 ? one : many);
}

void add_status(struct text *out, int status)
{
    static const char *const names[] = {[-BO_OK] = "BO_OK",          [-BO_NOT_FOUND] = "BO_NOT_FOUND",
                                        [-BO_FULL] = "BO_FULL",      [-BO_IO] = "BO_IO",
                                        [-BO_ECC] = "BO_ECC",        [-BO_CORRUPT] = "BO_CORRUPT",
                                        [-BO_INVALID] = "BO_INVALID"};
    if (status <= 0 && status > -(int)COUNT_OF(names))
        text_add(out, names[-status]);
    else
        text_printf(out, "status %d", status);
}

void add_call(struct text *out, const struct call *call)
{
    bool counts_steps = strcmp(call->verb, "step") == 0 || strcmp(call->verb, "holds") == 0;
    text_printf(out, "%s(", call->verb);
    if (call->has_key)
        text_printf(out, "%s%" PRIu32, counts_steps ? "" : "key ", call->key);
    if (call->length > 0) {
        text_add(out, call->has_key ? ", " : "");
        add_counted(out, call->length, "byte", "bytes");
    }
    text_add_char(out, ')');
}

void add_origin(struct text *out, const struct call *call)
{
    if (call->line == 0)
        return;
    size_t verb = 0;
    while (verb < VERB_COUNT && strcmp(verb_names[verb], call->verb) != 0)
        verb++;
    bool is_change = verb == VERB_COUNT || verb_is_change((enum verb)verb);
    text_add(out, is_change ? " (change " : " (after change ");
    text_add_count(out, call->change + is_change);
    text_printf(out, ", line %" PRIu32 ")", call->line);
}

size_t innermost_length(const char *functions)
{
    const char *joint = strstr(functions, " < ");
    return joint ? (size_t)(joint - functions) : strlen(functions);
}

const char *access_noun(enum flash_access access)
{
    return access == ACCESS_READ ? "a read" : access == ACCESS_PROGRAM ? "a program" : "an erase";
}

void add_operation(struct text *out, const struct flash_operation *operation)
{
    if (operation->access == ACCESS_ERASE) {
        text_printf(out, "erase of page %" PRIu32 " (0x%" PRIx32 ")", operation->page,
                    operation->address);
        return;
    }
    text_add(out, operation->access == ACCESS_READ ? "read of " : "program of ");
    add_counted(out, operation->length, "byte", "bytes");
    text_printf(out, " at 0x%" PRIx32 " (page %" PRIu32 ")", operation->address, operation->page);
}

void add_tear(struct text *out, const struct fault *fault)
{
    bool is_torn = fault->tear != TEAR_WHOLE && fault->byte < fault->operation.length;
    if (is_torn)
        text_printf(out, "at byte %" PRIu32 " of the ", fault->byte);
    else
        text_add(out,
                 fault->byte < fault->operation.length ? "at the start of the " : "at the end of the ");
    add_operation(out, &fault->operation);
    if (is_torn)
        text_printf(out, ", tear %s", tear_names[fault->tear]);
}
