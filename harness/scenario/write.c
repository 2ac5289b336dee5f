/* A scenario as YAML again. What is left at its default is left out.
 *
 * Without a path to write for, the same text serves as the canonical form for the fingerprint: it then
 * has no names, paths or spellings in it.
 */
#include "harness/base/file.h"
#include "harness/base/hash.h"
#include "harness/scenario/sections.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The fewest digits that read back as the same number. */
static void add_real(struct text *out, double value)
{
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.15g", value);
    text_printf(out, strtod(digits, NULL) == value ? "%.15g" : "%.17g", value);
}

static void add_string(struct text *out, const char *prefix, const char *string)
{
    if (string) {
        text_add(out, prefix);
        text_add_json(out, string);
        text_add_char(out, '\n');
    }
}

static void add_count(struct text *out, const char *key, uint64_t count, uint64_t fallback)
{
    if (count != fallback) {
        text_printf(out, "  %s: %" PRIu64 "\n", key, count);
    }
}

static void add_switch(struct text *out, const char *key, bool value, bool fallback)
{
    if (value != fallback) {
        text_printf(out, "  %s: %s\n", key, value ? "true" : "false");
    }
}

static void add_names(struct text *out, const char *key, uint32_t chosen, const char *const *names)
{
    const char *joint = "[";
    if (!chosen) {
        return;
    }
    text_printf(out, "  %s: ", key);
    for (unsigned i = 0; names[i]; i++) {
        if (chosen >> i & 1) {
            text_printf(out, "%s%s", joint, names[i]);
            joint = ", ";
        }
    }
    text_add(out, "]\n");
}

static void add_figure(struct text *out, const char *key, struct figure figure, const char *unit)
{
    const double values[] = {figure.typical, figure.max};
    if (figure.typical == 0 && figure.max == 0) {
        return;
    }
    text_printf(out, "  %s: {", key);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        if (values[i] > 0) {
            text_add(out, !i ? "typical: " : figure.typical > 0 ? ", max: " : "max: ");
            add_real(out, values[i]);
            text_add(out, unit);
        }
    }
    text_add(out, "}\n");
}

/* Relative if `file` lies under the folder of `path`, and absolute otherwise. */
static void add_path(struct text *out, const char *prefix, const char *file, const char *path)
{
    if (!file || !path) {
        return;
    }
    char *beside = path_beside(path, ".");
    char *folder = realpath(beside, NULL);
    char *target = realpath(file, NULL);
    size_t length = folder ? strlen(folder) : 0;
    bool under = folder && target && strncmp(target, folder, length) == 0 && target[length] == '/';
    char *written = under ? xasprintf(".%s", target + length) : xstrdup(target ? target : file);
    add_string(out, prefix, written);
    free(written);
    free(target);
    free(folder);
    free(beside);
}

static void add_flash(struct text *out, const struct scenario_flash *flash, const char *path)
{
    text_add(out, "flash:\n");
    add_string(out, "  name: ", path ? flash->chip : NULL);
    add_string(out, "  source: ", path ? flash->source : NULL);
    text_add(out, flash->run_count > 1 ? "  layout:\n" : "");
    for (uint32_t i = 0; i < flash->run_count; i++) {
        bool many = flash->run_count > 1;
        add_count(out, many ? "  - pages" : "pages", flash->runs[i].count, 0);
        add_count(out, many ? "    page_size" : "page_size", flash->runs[i].size, 0);
        add_figure(out, many ? "    erase_time" : "erase_time", flash->erase_times[i], "s");
    }
    add_count(out, "write_unit", flash->write_unit, 1);
    add_count(out, "burst", flash->burst, flash->write_unit);
    add_count(out, "erased_value", flash->erased_value, UINT8_MAX);
    add_count(out, "max_writes", flash->max_writes, 0);
    add_switch(out, "zero_overwrite", flash->zero_overwrite, false);
    add_switch(out, "ecc", flash->ecc, false);
    add_switch(out, "reprogram_firms", flash->reprogram_firms, true);
    add_count(out, "endurance", flash->endurance, 0);
    add_figure(out, "program_time", flash->program_time, "s");
    add_figure(out, "read_time", flash->read_time, "s");
    add_figure(out, "current", flash->current, "A");
    add_figure(out, "read_current", flash->read_current, "A");
    add_figure(out, "voltage", flash->voltage, "V");
    add_names(out, "second_hand", flash->second_hand, chip_fact_names);
    add_path(out, "  image: ", flash->image, path);
    if (flash->has_image_at) {
        text_printf(out, "  image_at: 0x%" PRIX32 "\n", flash->image_at);
    }
    add_switch(out, "wear_out", flash->wear_out, false);
    add_count(out, "bit_rot", flash->bit_rot, 0);
}

static void add_store(struct text *out, const struct scenario_store *store, const char *path)
{
    text_add(out, "store:\n");
    if (store->kind) {
        text_printf(out, "  kind: %s\n", store->kind);
    }
    add_path(out, "  plugin: ", store->plugin, path);
    text_add(out, path && store->option_count ? "  options:\n" : "");
    for (size_t i = 0; path && i < store->option_count; i++) {
        text_add(out, "    ");
        text_add_json(out, store->options[i].name);
        add_string(out, ": ", store->options[i].spelling);
    }
    add_count(out, "keeps", store->overwrites ? store->keeps : UINT64_MAX, UINT64_MAX);
    add_switch(out, "fills", store->fills, false);
}

static void add_cuts(struct text *out, const struct scenario_cuts *cuts)
{
    if (cuts->none) {
        text_add(out, "cuts: none\n");
        return;
    }
    text_add(out, "cuts:\n");
    add_names(out, "tears", cuts->tears, tear_names);
    add_count(out, "depth", cuts->depth, 1);
    add_count(out, "after", cuts->after, AFTER_AUTO);
    add_count(out, "soak", cuts->soak, 0);
    add_switch(out, "errors", cuts->errors, false);
    add_count(out, "sample", cuts->sample_cuts, 0);
    if (cuts->sample_share > 0) {
        text_add(out, "  sample: ");
        add_real(out, cuts->sample_share < 1 ? cuts->sample_share : 100);
        text_add(out, cuts->sample_share < 1 ? "\n" : "%\n");
    }
}

static void add_duty(struct text *out, const struct scenario_duty *duty)
{
    if (duty->changes_per_day > 0) {
        text_add(out, "duty: {changes_per_day: ");
        add_real(out, duty->changes_per_day);
        text_add(out, ", boots_per_day: ");
        add_real(out, duty->boots_per_day);
        text_add(out, "}\n");
    }
}

static void add_expect(struct text *out, const struct scenario_expect *expect)
{
    struct text lines = {0};
    for (int i = 0; i < LIMIT_COUNT; i++) {
        if (expect->limits[i].given) {
            text_printf(&lines, "  %s: ", limit_names[i]);
            add_real(&lines, expect->limits[i].value);
            text_add(&lines, limit_is_time((enum limit)i) ? "s\n" : "\n");
        }
    }
    add_names(&lines, "violation", expect->violations, violation_names);
    if (lines.length) {
        text_printf(out, "expect:\n%s", lines.data);
    }
    text_free(&lines);
}

/* Everything up to the steps, which come last. */
static void add_settings(struct text *out, const struct scenario *scenario, const char *path)
{
    add_flash(out, &scenario->flash, path);
    add_store(out, &scenario->store, path);
    add_cuts(out, &scenario->cuts);
    add_duty(out, &scenario->duty);
    add_expect(out, &scenario->expect);
    text_printf(out, "workload:\n  seed: %" PRIu64 "\n", scenario->workload.seed);
    text_add(out, scenario->until_worn_out ? "  until: worn_out\n" : "");
}

uint64_t settings_hash(const struct scenario *scenario)
{
    struct text text = {0};
    add_settings(&text, scenario, NULL);
    uint64_t hash = hash_string(HASH_START, text.data);
    text_free(&text);
    for (size_t i = 0; i < scenario->store.option_count; i++) { /* a sum, since their order is free */
        const struct store_option *option = &scenario->store.options[i];
        hash += hash_string(hash_string(HASH_START, option->name),
                            scenario->store.kind ? option->value : option->spelling);
    }
    return hash;
}

static void add_value(struct text *out, const struct value *value)
{
    uint8_t *bytes = xmalloc(value->size);
    value_write(value, bytes);
    text_add(out, "hex: \"");
    text_add_hex(out, bytes, value->size);
    text_add_char(out, '"');
    free(bytes);
}

/* As in {key: 3, hex: "00ff"}. */
static void add_arguments(struct text *out, const struct change *change)
{
    text_add_char(out, '{');
    if (verb_has_key(change->verb)) {
        text_printf(out, "key: %" PRIu32 "%s", change->key, verb_has_value(change->verb) ? ", " : "");
    }
    if (verb_has_value(change->verb)) {
        add_value(out, &change->value);
    }
    if (change->has_parent) {
        text_printf(out, ", parent: %" PRIu32, change->parent);
    }
    text_add(out, change->immortal ? ", immortal: true" : "");
    text_add(out, change->reserve ? ", reserve: true" : "");
    if ((change->verb == VERB_DRAIN || change->verb == VERB_ROTATE) && change->count != UINT32_MAX) {
        text_printf(out, "%s: %" PRIu32, change->verb == VERB_DRAIN ? "count" : "at_most",
                    change->count);
    }
    text_add(out, "}\n");
}

static void add_change(struct text *out, const struct change *change)
{
    text_printf(out, "    - %s:%s", verb_names[change->verb], change->edits ? "\n" : " ");
    if (!change->edits) {
        add_arguments(out, change);
    }
    for (uint32_t i = 0; change->edits && i < change->count; i++) {
        struct change edit = change_edit(change, i);
        text_printf(out, "        - %s: ", verb_names[edit.verb]);
        add_arguments(out, &edit);
    }
}

void scenario_write(struct text *out, const struct scenario *scenario, const struct change *changes,
                    size_t count, const char *path)
{
    add_string(out, "name: ", strlen(scenario->name) <= MAX_NAME_BYTES ? scenario->name : NULL);
    add_settings(out, scenario, path);
    text_add(out, count ? "  steps:\n" : "  steps: []\n");
    for (size_t i = 0; i < count; i++) {
        add_change(out, &changes[i]);
    }
}
