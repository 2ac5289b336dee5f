#include "harness/dump/describe.h"

#include "core/src/log.h"
#include "harness/dump/contents.h"

#include <inttypes.h>
#include <stdlib.h>

static void json_number(FILE *out, const char *name, bool is_known, int64_t value)
{
    fprintf(out, is_known ? ",\"%s\":%" PRId64 : ",\"%s\":null", name, value);
}

static void json_switch(FILE *out, const char *name, bool value)
{
    fprintf(out, ",\"%s\":%s", name, value ? "true" : "false");
}

/* For the program's own words, which need no escapes. */
static void json_words(FILE *out, const char *name, const char *words)
{
    fprintf(out, words ? ",\"%s\":\"%s\"" : ",\"%s\":null", name, words);
}

static void json_bytes(FILE *out, const char *name, struct bytes bytes)
{
    if (bytes.data) {
        fprintf(out, ",\"%s\":\"", name);
        print_hex(out, bytes.data, bytes.length);
        fputc('"', out);
    }
}

static void json_counts(FILE *out, const struct survey *survey, const uint32_t *counts)
{
    for (size_t fate = 0; fate < FATE_COUNT; fate++) {
        json_number(out, fate_names[fate], !survey->problem, counts[fate]);
    }
}

static void json_block(FILE *out, const struct survey *survey, uint32_t index)
{
    const struct survey_block *block = &survey->blocks[index];
    fprintf(out, "%s{\"address\":%" PRId64, index ? "," : "", survey->region->start + block->base);
    json_words(out, "state", block_state_names[block->state]);
    json_number(out, "first_page", survey->has_pages, block->first_page);
    json_number(out, "pages", survey->has_pages, block->pages);
    json_number(out, "sequence", block->has_header, block->sequence);
    json_number(out, "erases", block->has_header, block->erases);
    json_number(out, "used", true, block->used);
    json_switch(out, "corrected", block->is_corrected);
    json_counts(out, survey, block->counts);
    fputc('}', out);
}

static void json_records(FILE *out, const struct survey *survey)
{
    struct contents *contents = xmalloc(sizeof *contents);
    for (size_t i = 0; i < survey->record_count; i++) {
        const struct survey_record *found = &survey->records[i];
        contents_unpack(contents, survey, &found->record);
        fprintf(out, "%s{\"address\":%" PRId64, i ? "," : "", survey->region->start + found->at);
        json_number(out, "block", true, found->block);
        json_number(out, "bytes", true, found->bytes);
        json_words(out, "state", fate_names[found->fate]);
        json_words(out, "reason", found->reason);
        json_bytes(out, "key", contents->key);
        for (size_t n = 0; n < contents->number_count; n++) {
            json_number(out, contents->numbers[n].name, true, contents->numbers[n].value);
        }
        if (survey->region->header.kind == BO_KIND_RECORDS && contents->value.data) {
            json_switch(out, "immortal", contents->is_immortal);
        }
        json_bytes(out, "value", contents->value);
        fputc('}', out);
    }
    free(contents);
}

void describe_json(FILE *out, const struct survey *survey)
{
    const struct region *region = survey->region;
    const struct wear wear = survey_wear(survey);
    const bool is_placed = region->base_count > 0;
    fprintf(out, "{\"store\":\"%s\"", survey->store);
    json_number(out, "format", true, region->header.version);
    json_number(out, "address", true, region->start);
    json_words(out, "problem", survey->problem);
    json_switch(out, "partial", survey->is_partial);
    json_number(out, "block_size", is_placed, (int64_t)region->header.size * 32);
    json_number(out, "granule", is_placed, region->header.granule);
    json_number(out, "erased_value", is_placed, region->blank);
    if (is_placed && region->header.kind == BO_KIND_FCB) {
        json_number(out, "magic", true, region->header.label);
        json_number(out, "version", true, region->header.label_version);
    }
    json_number(out, "least_erases", wear.least <= wear.most, wear.least);
    json_number(out, "most_erases", wear.least <= wear.most, wear.most);
    json_counts(out, survey, survey->counts);
    fputs(",\"blocks\":[", out);
    for (uint32_t index = 0; index < survey->block_count; index++) {
        json_block(out, survey, index);
    }
    fputs("],\"records\":[", out);
    json_records(out, survey);
    fputs("]}\n", out);
}
