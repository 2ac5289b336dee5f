/* One scenario from one tree: the small sections, and the checks that span several. */
#include "harness/scenario/sections.h"

#include "harness/base/hash.h"

#include <inttypes.h>
#include <string.h>

#define SECTIONS "flash", "store", "workload", "cuts", "duty", "expect"

enum { SECONDS_PER_DAY = 86400 };

const char *const section_names[] = {SECTIONS, NULL};

static void read_option(struct reader *reader, const struct node *key, const struct node *value,
                        struct store_option *option)
{
    const char *text = read_text(reader, (struct field){key->text, value});
    *option = (struct store_option){key->text, text, text, key->position, value->position};
    bool on = false;
    uint64_t number = 0;
    if (text && !parse_switch(text, &on)) {
        option->value = on ? "true" : "false";
    } else if (text && !parse_whole(text, UNIT_BYTES, &number)) {
        option->value = arena_printf(reader->arena, "%" PRIu64, number);
    }
}

static void read_options(struct reader *reader, struct field field, struct scenario_store *store)
{
    if (!read_kind(reader, field, NODE_MAPPING)) {
        return;
    }
    struct store_option *options = arena_alloc(reader->arena, field.node->length, sizeof *options);
    store->options = options;
    for (size_t i = 0; i < field.node->length; i++) {
        const struct node *key = node_key(field.node, i);
        const struct node *value = node_value(field.node, i);
        if (value->kind != NODE_NULL) {
            read_option(reader, key, value, &options[store->option_count++]);
        } else if (strchr(key->text, ':')) {
            reader_fail(reader, key->position, "'%.80s' has no value; a colon needs a space after it",
                        key->text);
        }
    }
}

static void read_store(struct reader *reader, struct field section, struct scenario_store *store)
{
    static const char *const keys[] = {"kind", "plugin", "options", "keeps", "fills", NULL};
    if (!read_mapping(reader, section, keys)) {
        return;
    }
    struct field kind = field_of(section.node, "kind");
    struct field plugin = field_of(section.node, "plugin");
    struct field keeps = field_of(section.node, "keeps");
    if (!kind.node == !plugin.node) {
        reader_fail(reader, section.node->position, "store needs exactly one of 'kind' and 'plugin'");
        return;
    }
    store->position = (kind.node ? kind.node : plugin.node)->position;
    int index = read_choice(reader, kind, "store", store_kinds);
    store->kind = index < 0 ? NULL : store_kinds[index];
    store->plugin = read_path(reader, plugin);
    if (store->plugin && !strchr(store->plugin, '/')) {
        store->plugin = arena_printf(reader->arena, "./%s", store->plugin);
    }
    read_options(reader, field_of(section.node, "options"), store);
    store->overwrites = keeps.node != NULL;
    store->keeps = read_count(reader, keeps, 0, UINT32_MAX, 0);
    store->keeps_position = keeps.node ? keeps.node->position : store->position;
    store->fills = read_switch(reader, field_of(section.node, "fills"), false);
}

static const struct step_list *read_workload(struct reader *reader, struct field section,
                                             struct scenario *scenario)
{
    static const char *const keys[] = {"seed", "steps", "until", NULL};
    static const char *const ends[] = {"end", "worn_out", NULL};
    if (!read_mapping(reader, section, keys)) {
        return NULL;
    }
    struct field until = field_of(section.node, "until");
    scenario->workload.seed =
        read_whole(reader, field_of(section.node, "seed"), UNIT_NONE, 0, UINT64_MAX, 1);
    scenario->until_worn_out = read_choice(reader, until, "end", ends) == 1;
    if (scenario->until_worn_out && !scenario->flash.endurance) {
        reader_fail(reader, until.node->position, "'until: worn_out' needs the chip's 'endurance'");
    }
    const struct step_list *list = read_steps(reader, field_needed(reader, section, "steps"));
    if (list) {
        scenario->workload.root = &list->root;
        scenario->workload.opening = list->opening;
    }
    return list;
}

static uint32_t read_tears(struct reader *reader, struct field field)
{
    enum { ALL = 1U << TEAR_COUNT, DEFAULT = ALL << 1 };
    const char *names[TEAR_COUNT + 3] = {[TEAR_COUNT] = "all", "default"};
    memcpy(names, tear_names, TEAR_COUNT * sizeof *names);
    uint32_t chosen = field.node ? read_choices(reader, field, "tear", names) : DEFAULT;
    if (field.node && !chosen) {
        reader_fail(reader, field.node->position, "tears is empty; for no cuts, write 'cuts: none'");
    }
    chosen |= chosen & (ALL | DEFAULT) ? DEFAULT_TEARS : 0;
    chosen |= chosen & ALL ? 1U << TEAR_UNSTABLE : 0;
    return chosen & (ALL - 1);
}

static void read_sample(struct reader *reader, struct field field, struct scenario_cuts *cuts)
{
    if (!node_is(field.node, NODE_SCALAR)) {
        read_kind(reader, field, NODE_SCALAR);
        return;
    }
    double number = 0;
    if (strchr(field.node->text, '%')) {
        cuts->sample_share = read_positive(reader, field, UNIT_PERCENT);
        reader_accept(reader, field, cuts->sample_share > 1 ? "is more than 100%" : NULL);
    } else if (!parse_real(field.node->text, UNIT_NONE, &number) && number > 0 && number < 1) {
        cuts->sample_share = number;
    } else {
        cuts->sample_cuts = read_whole(reader, field, UNIT_NONE, 1, INT64_MAX, 0);
    }
}

static void read_cuts(struct reader *reader, struct field section, struct scenario *scenario)
{
    static const char *const keys[] = {"tears", "depth", "after", "soak", "errors", "sample", NULL};
    struct scenario_cuts *cuts = &scenario->cuts;
    cuts->position = section.node ? section.node->position : (struct position){reader->path, 1, 1};
    cuts->tears = DEFAULT_TEARS;
    cuts->after = AFTER_AUTO;
    bool on = true;
    bool is_word = node_is(section.node, NODE_SCALAR);
    cuts->none = field_says(section, "none") || (scenario->until_worn_out && !section.node) ||
                 (is_word && !parse_switch(section.node->text, &on) && !on);
    if (cuts->none) {
        return;
    }
    if (is_word) {
        reader_accept(reader, section, "is neither 'none' nor a mapping such as {tears: [prefix]}");
    } else if (scenario->until_worn_out) {
        reader_fail(reader, cuts->position,
                    "'until: worn_out' measures wear only, and needs 'cuts: none'");
    }
    read_mapping(reader, section, keys);
    struct field after = field_of(section.node, "after");
    cuts->tears = read_tears(reader, field_of(section.node, "tears"));
    cuts->depth = read_count(reader, field_of(section.node, "depth"), 0, MAX_DEPTH, 1);
    if (!read_word(reader, after, "auto")) {
        cuts->after = read_count(reader, after, 0, MAX_AFTER, AFTER_AUTO);
    }
    cuts->soak = read_count(reader, field_of(section.node, "soak"), 0, MAX_CALLS, 0);
    cuts->errors = read_switch(reader, field_of(section.node, "errors"), false);
    read_sample(reader, field_of(section.node, "sample"), cuts);
}

static void read_duty(struct reader *reader, struct field section, const struct step_list *steps,
                      struct scenario_duty *duty)
{
    static const char *const keys[] = {"changes_per_day", "boots_per_day", NULL};
    read_mapping(reader, section, keys);
    duty->changes_per_day = read_positive(reader, field_of(section.node, "changes_per_day"), UNIT_NONE);
    duty->boots_per_day = read_real(reader, field_of(section.node, "boots_per_day"), UNIT_NONE);
    if (duty->changes_per_day == 0 && steps->recorded_seconds > 0) {
        duty->changes_per_day = steps->recorded_changes * SECONDS_PER_DAY / steps->recorded_seconds;
    }
    if (duty->changes_per_day == 0 && duty->boots_per_day > 0) {
        field_needed(reader, section, "changes_per_day");
    }
}

static void read_expect(struct reader *reader, struct field section, struct scenario *scenario)
{
    const char *keys[LIMIT_COUNT + 2] = {[LIMIT_COUNT] = "violation"};
    memcpy(keys, limit_names, LIMIT_COUNT * sizeof *keys);
    if (!read_mapping(reader, section, keys)) {
        return;
    }
    struct scenario_expect *expect = &scenario->expect;
    for (int i = 0; i < LIMIT_COUNT; i++) {
        struct field field = field_of(section.node, limit_names[i]);
        double value =
            read_real(reader, field, limit_is_time((enum limit)i) ? UNIT_SECONDS : UNIT_NONE);
        if (field.node) {
            expect->limits[i] = (struct scenario_limit){true, value, field.node->position};
        }
    }
    struct field violation = field_of(section.node, "violation");
    if (!field_says(violation, "none")) {
        expect->violations = read_choices(reader, violation, "violation", violation_names);
    }
    const struct scenario_limit *years = &expect->limits[LIMIT_MIN_YEARS];
    if (years->given && scenario->duty.changes_per_day == 0) {
        reader_fail(reader, years->position, "min_years needs a 'duty', or a recording with times");
    } else if (years->given && !scenario->flash.endurance) {
        reader_fail(reader, years->position, "min_years needs the chip's 'endurance'");
    }
}

bool read_scenario(struct reader *reader, const struct node *root, struct scenario *scenario)
{
    static const char *const keys[] = {"name", "description", SECTIONS, "matrix", "$schema", NULL};
    const struct field file = {"a scenario", root};
    if (!read_mapping(reader, file, keys)) {
        return false;
    }
    scenario->name = read_name(reader, field_of(root, "name"));
    read_text(reader, field_of(root, "description"));
    uint64_t image = read_flash(reader, field_needed(reader, file, "flash"), &scenario->flash);
    read_store(reader, field_needed(reader, file, "store"), &scenario->store);
    const struct step_list *steps =
        read_workload(reader, field_needed(reader, file, "workload"), scenario);
    if (!steps) {
        return false;
    }
    read_cuts(reader, field_of(root, "cuts"), scenario);
    read_duty(reader, field_of(root, "duty"), steps, &scenario->duty);
    read_expect(reader, field_of(root, "expect"), scenario);
    if (!reader->failed) {
        scenario->fingerprint = hash_number(hash_number(settings_hash(scenario), image), steps->hash);
    }
    return !reader->failed;
}
