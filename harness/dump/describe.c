#include "harness/dump/describe.h"

#include "core/src/log.h"
#include "harness/dump/contents.h"

#include <inttypes.h>
#include <stdlib.h>

enum { BYTES_SHOWN = 16, CHARACTERS_SHOWN = 32 };

static void print_address(FILE *out, const struct survey *survey, uint32_t offset)
{
    const int64_t address = survey->region->start + offset;
    fprintf(out, address < 0 ? "-0x%07" PRIX64 : "0x%08" PRIX64, (uint64_t)imaxabs(address));
}

static void print_bytes(FILE *out, struct bytes bytes)
{
    bool is_text = bytes.length != 1;
    for (uint32_t i = 0; i < bytes.length; i++) {
        is_text = is_text && bytes.data[i] >= ' ' && bytes.data[i] <= '~' && bytes.data[i] != '"';
    }
    const uint32_t shown = bo_min(bytes.length, is_text ? CHARACTERS_SHOWN : BYTES_SHOWN);
    if (is_text) {
        fprintf(out, "\"%.*s\"", (int)shown, (const char *)bytes.data);
    } else {
        print_hex(out, bytes.data, shown);
    }
    if (shown < bytes.length) {
        fprintf(out, "... (%" PRIu32 " bytes)", bytes.length);
    }
}

static void print_layout(FILE *out, const struct survey *survey)
{
    const struct bo_header *header = &survey->region->header;
    struct text size = {0};
    text_add_size(&size, (uint64_t)header->size * 32);
    fprintf(out, "  Layout   %u blocks of %s, a granule of %u bytes, erased to 0x%02X\n",
            header->blocks, size.data, header->granule, survey->region->blank);
    text_free(&size);
    if (header->kind == BO_KIND_FCB) {
        fprintf(out, "  Label    magic 0x%08" PRIX32 ", version %u\n", header->label,
                header->label_version);
    }
}

static void print_summary(FILE *out, const struct survey *survey)
{
    const struct wear wear = survey_wear(survey);
    fprintf(out, "%s store at ", survey->store);
    print_address(out, survey, 0);
    fprintf(out, ", format %u\n", survey->region->header.version);
    if (survey->region->base_count > 0) {
        print_layout(out, survey);
    }
    if (wear.least <= wear.most) {
        fprintf(out,
                "  Erases   %" PRIu32 " of the most worn block, %" PRIu32 " of the least worn in use\n",
                wear.most, wear.least);
    }
    if (survey->problem) {
        fprintf(out, "  Problem  %s\n", survey->problem);
    } else {
        for (size_t fate = 0; fate < FATE_COUNT; fate++) {
            fprintf(out, "%s%" PRIu32 " %s", fate ? ", " : "  Records  ", survey->counts[fate],
                    fate_names[fate]);
        }
        fputc('\n', out);
    }
    if (survey->is_partial) {
        fputs("  Warning  the file lacks part of the region, so the device may hold newer records\n",
              out);
    }
}

static void print_block(FILE *out, const struct survey *survey, uint32_t first, uint32_t last)
{
    const struct survey_block *block = &survey->blocks[first];
    char range[24];
    snprintf(range, sizeof range, first == last ? "%" PRIu32 : "%" PRIu32 "-%" PRIu32, first, last);
    fprintf(out, "  %-9s ", range);
    if (survey->has_pages) {
        const uint32_t end = survey->blocks[last].first_page + survey->blocks[last].pages - 1;
        snprintf(range, sizeof range, end == block->first_page ? "%" PRIu32 : "%" PRIu32 "-%" PRIu32,
                 block->first_page, end);
        fprintf(out, "%-9s ", range);
    }
    print_address(out, survey, block->base);
    fprintf(out, "  %-*s", block->has_header ? 11 : 0, block_state_names[block->state]);
    if (block->has_header) {
        fprintf(out, " %8" PRIu32 " %7" PRIu32 " %7" PRIu32, block->sequence, block->erases,
                block->used);
        for (size_t fate = 0; fate < FATE_COUNT && !survey->problem; fate++) {
            fprintf(out, " %*" PRIu32, fate == FATE_DAMAGED ? 7 : 5, block->counts[fate]);
        }
    }
    fputs(block->is_corrected ? "  one wrong bit in its header\n" : "\n", out);
}

/* Neighbours without a header, and in one state, share a row. */
static void print_blocks(FILE *out, const struct survey *survey)
{
    const struct survey_block *blocks = survey->blocks;
    fprintf(out, "\n  Block     %sAddress     State       Sequence  Erases    Used%s\n",
            survey->has_pages ? "Pages     " : "", survey->problem ? "" : "  Live  Dead  Torn Damaged");
    for (uint32_t first = 0, last = 0; first < survey->block_count; first = ++last) {
        while (last + 1 < survey->block_count && !blocks[first].has_header &&
               !blocks[last + 1].has_header && blocks[last + 1].state == blocks[first].state) {
            last++;
        }
        print_block(out, survey, first, last);
    }
}

static void print_contents(FILE *out, const struct contents *contents)
{
    fputs(contents->key.data || contents->value.data || contents->number_count ? " " : "", out);
    if (contents->key.data) {
        fputs(" key ", out);
        print_bytes(out, contents->key);
    }
    for (size_t i = 0; i < contents->number_count; i++) {
        fprintf(out, "%s %s %" PRIu32, i ? "," : "", contents->numbers[i].name,
                contents->numbers[i].value);
    }
    fputs(contents->is_immortal ? ", immortal" : "", out);
    if (contents->value.data) {
        fputs(contents->key.data || contents->number_count ? ": " : " ", out);
        print_bytes(out, contents->value);
    }
}

void describe_text(FILE *out, const struct survey *survey, bool all_records)
{
    struct contents *contents = xmalloc(sizeof *contents);
    const char *heading = "\n  Address     Block  Bytes  State    Reason       Contents\n";
    print_summary(out, survey);
    if (survey->block_count > 0) {
        print_blocks(out, survey);
    }
    for (size_t i = 0; i < survey->record_count; i++) {
        const struct survey_record *found = &survey->records[i];
        if (!all_records && found->fate < FATE_TORN) {
            continue;
        }
        fprintf(out, "%s  ", heading);
        heading = "";
        print_address(out, survey, found->at);
        fprintf(out, " %6" PRIu32 " %6" PRIu32 "  %-8s %-*s", found->block, found->bytes,
                fate_names[found->fate], found->record.shape ? 11 : 0,
                found->reason ? found->reason : "");
        contents_unpack(contents, survey, &found->record);
        print_contents(out, contents);
        fputc('\n', out);
    }
    free(contents);
}
