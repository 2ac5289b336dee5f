#include "harness/engine/findings.h"

#include <stdlib.h>

static struct finding *finding_for(struct findings *findings, uint64_t cause)
{
    for (size_t i = 0; i < findings->cause_count; i++)
        if (findings->causes[i].cause == cause)
            return &findings->causes[i];
    findings->causes = xgrow(findings->causes, &findings->cause_capacity, findings->cause_count + 1,
                             sizeof *findings->causes);
    findings->causes[findings->cause_count] = (struct finding){.cause = cause};
    return &findings->causes[findings->cause_count++];
}

static void add_example(struct finding *finding, const struct failure *failure)
{
    size_t place = finding->example_count;

    if (finding->example_count < RESULT_EXAMPLES)
        finding->example_count++;
    for (; place > 0 && finding->examples[place - 1].order > failure->order; place--)
        if (place < RESULT_EXAMPLES)
            finding->examples[place] = finding->examples[place - 1];
    if (place < RESULT_EXAMPLES)
        finding->examples[place] = *failure;
}

static void take_in(struct findings *findings, const struct message *message)
{
    if (message->kind == MESSAGE_TALLY) {
        for (size_t i = 0; i < message->count; i++)
            result_add_tally(findings->result, &message->tallies[i]);
        return;
    }

    struct finding *finding = finding_for(findings, message->cause);
    finding->cuts += message->count;
    if (message->kind == MESSAGE_FAILURE)
        add_example(finding, &message->failure);
}

void findings_add(struct findings *findings, const struct message *message)
{
    if (!findings->options->fail_fast) {
        take_in(findings, message);
        return;
    }
    findings->held =
        xgrow(findings->held, &findings->held_capacity, findings->held_count + 1, sizeof *message);
    findings->held[findings->held_count++] = *message;
}

static int compare_findings(const void *a, const void *b)
{
    uint64_t first = ((const struct finding *)a)->examples[0].order;
    uint64_t second = ((const struct finding *)b)->examples[0].order;

    return (first > second) - (first < second);
}

static void describe_operations(struct result *result, const struct trace *trace)
{
    bool *was_cut = xcalloc(trace->count + 1, sizeof *was_cut);

    for (size_t i = 0; i < result->tally_count; i++)
        if (result->tallies[i].key.operation <= trace->count)
            was_cut[result->tallies[i].key.operation] = true;
    for (uint32_t i = 0; i < trace->count; i++) {
        const struct operation *op = &trace->operations[i];
        if (was_cut[i])
            result_add_operation(
                result, &(struct result_operation){i, op->erase ? OPERATION_ERASE : OPERATION_PROGRAM,
                                                   op->address, op->length, op->change, op->verb});
    }
    if (was_cut[trace->count])
        result_add_operation(result, &(struct result_operation){.index = (uint32_t)trace->count,
                                                                .kind = OPERATION_END,
                                                                .change = trace->changes,
                                                                .activity = "end"});
    free(was_cut);
}

void findings_close(struct findings *findings, uint64_t last_ticket, const struct trace *trace)
{
    const struct engine_options *options = findings->options;

    for (size_t i = 0; i < findings->held_count; i++)
        if (findings->held[i].ticket <= last_ticket)
            take_in(findings, &findings->held[i]);
    describe_operations(findings->result, trace);
    if (findings->cause_count > 0)
        qsort(findings->causes, findings->cause_count, sizeof *findings->causes, compare_findings);
    for (size_t i = 0; options->file && i < findings->cause_count; i++) {
        const struct finding *finding = &findings->causes[i];
        for (size_t j = 0; j < finding->example_count; j++)
            options->file(options->context, &finding->examples[j], j == 0 ? finding->cuts : 0,
                          findings->result);
    }
    free(findings->causes);
    free(findings->held);
}

void findings_file_uncut(const struct engine_options *options, const struct failure *failure,
                         struct result *result)
{
    struct tally_key key = {RESULT_NO_OPERATION, PHASE_UNCUT, RESULT_NO_TEAR, (uint8_t)failure->kind};

    tally_count(result_tally(result, key), 1, 1, NULL);
    if (options->file)
        options->file(options->context, failure, 1, result);
}
