/* brownout list: the names that a scenario can use. Chips and stores describe themselves. */
#include "harness/base/names.h"
#include "harness/plugin/plugin.h"
#include "harness/scenario/scenario.h"
#include "simflash/chips.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char *const tear_summaries[TEAR_COUNT] = {
    [TEAR_WHOLE] = "Nothing of the operation lands: one cut for each operation",
    [TEAR_PREFIX] = "The first k bytes land",
    [TEAR_BITS] = "The first k bytes land, and some bits of the next",
    [TEAR_REVERSE] = "The burst, or the page, is done from its far end",
    [TEAR_SCATTER] = "Bits land all over the burst or the page, more as k grows",
    [TEAR_ZEROING] = "An erase has only programmed k bytes to zero, from either end",
    [TEAR_UNSTABLE] = "The cut leaves weak bits, which read at random",
};

static const char *mark(const struct scenario_flash *flash, enum chip_fact fact)
{
    return flash->second_hand >> fact & 1 ? "*" : "";
}

static void add_pages(struct text *line, const struct scenario_flash *flash)
{
    for (uint32_t i = 0; i < flash->run_count; i++) {
        bool last = i + 1 == flash->run_count;
        text_add(line, !i ? "" : last ? ", then " : ", ");
        if (!last) {
            text_printf(line, "%" PRIu32 " x ", flash->runs[i].count);
        }
        text_add_size(line, flash->runs[i].size);
    }
    text_printf(line, " pages; write unit %" PRIu32 " B", flash->write_unit);
    if (flash->burst != flash->write_unit) {
        text_printf(line, ", burst %" PRIu32 " B", flash->burst);
    }
}

static void add_rules(struct text *line, const struct scenario_flash *flash)
{
    if (flash->max_writes) {
        text_printf(line, "; %u%s write%s a unit", flash->max_writes, mark(flash, FACT_MAX_WRITES),
                    flash->max_writes == 1 ? "" : "s");
    }
    text_printf(line, "; %sECC%s", flash->ecc ? "" : "no ", mark(flash, FACT_ECC));
    text_add(line, flash->erased_value ? "" : "; erases to 0x00");
    if (flash->endurance) {
        text_add(line, "; ");
        text_add_count(line, flash->endurance);
        text_printf(line, "%s cycles", mark(flash, FACT_ENDURANCE));
    }
}

static bool list_chips(struct error *error)
{
    struct arena arena = {0};
    struct text line = {0};
    bool ok = true;
    puts("Chips (flash.chip); * marks a second-hand figure");
    for (size_t i = 0; ok && i < sim_chip_count; i++) {
        struct scenario_flash flash;
        ok = scenario_flash_load(&flash, &arena, sim_chips[i].name, (struct overrides){0}, error);
        if (ok) {
            text_clear(&line);
            add_pages(&line, &flash);
            add_rules(&line, &flash);
            printf("  %-10s %s\n%13s%s\n%13sSource: %s\n", flash.chip, flash.summary, "", line.data, "",
                   flash.source);
        }
    }
    text_free(&line);
    arena_free(&arena);
    return ok;
}

static void print_verbs(const struct plugin *plugin)
{
    const struct bo_adapter *adapter = &plugin->adapter;
    const struct bo_extras *extras = &plugin->extras;
    const struct {
        const char *name;
        bool present;
    } verbs[] = {
        {"set, get, fill", adapter->model == BO_MODEL_MAP},
        {"push, walk", adapter->model == BO_MODEL_QUEUE},
        {"step", adapter->model == BO_MODEL_STEPS},
        {"remove", adapter->remove != NULL},
        {"pop", adapter->pop != NULL},
        {"clear", extras->clear != NULL},
        {"batch", extras->batch != NULL},
        {"queued", extras->queued != NULL},
        {"set with immortal", extras->set_immortal != NULL},
        {"set with parent", extras->set_child != NULL},
        {"rotate", extras->rotate != NULL},
        {"abandon", extras->abandon != NULL},
        {"push with reserve", extras->push_reserve != NULL},
        {"drain", extras->drain != NULL},
        {"relay", extras->relay != NULL},
    };
    printf("%13sVerbs: ", "");
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (verbs[i].present) {
            printf("%s, ", verbs[i].name);
        }
    }
    puts("reboot, sync, maintain");
}

/* `shown` holds the options printed so far. One that another store shares is only named. */
static void print_options(const struct bo_option *options, struct text *shown)
{
    struct text entry = {0};
    struct text repeats = {0};
    for (const struct bo_option *option = options; option && option->name; option++) {
        text_clear(&entry);
        text_printf(&entry, "%13sOption %s: %s\n", "", option->name,
                    option->choices ? option->choices : "NUMBER");
        if (option->help) {
            text_printf(&entry, "%15s%s\n", "", option->help);
        }
        if (strstr(text_string(shown), entry.data)) {
            text_printf(&repeats, "%s%s", repeats.length ? ", " : "", option->name);
        } else {
            (void)fputs(entry.data, stdout);
            text_add(shown, entry.data);
        }
    }
    if (repeats.length) {
        printf("%13sOptions as above: %s\n", "", repeats.data);
    }
    text_free(&repeats);
    text_free(&entry);
}

static bool print_store(const char *kind, const char *path, struct text *shown, struct error *error)
{
    struct plugin *plugin = plugin_open_file(path, error);
    if (!plugin) {
        return false;
    }
    printf("  %-10s %s\n", kind ? kind : plugin->name,
           plugin->extras.summary ? plugin->extras.summary : path);
    print_verbs(plugin);
    print_options(plugin->extras.options, shown);
    plugin_close(plugin);
    return true;
}

static bool list_stores(struct error *error)
{
    struct builtin_stores stores;
    struct text shown = {0};
    builtin_stores_find(&stores);
    puts("Stores (store.kind), with their verbs and options (store.options)");
    bool ok =
        stores.count || error_tool(error, "the built-in stores are missing from this installation");
    for (size_t i = 0; ok && i < stores.count; i++) {
        ok = print_store(stores.kinds[i], stores.paths[i], &shown, error);
    }
    text_free(&shown);
    builtin_stores_free(&stores);
    return ok;
}

static bool list_tears(struct error *error)
{
    (void)error;
    puts("Tears (cuts.tears), for a cut at byte k; + marks the default ones, and 'all' adds unstable");
    for (unsigned i = 0; i < TEAR_COUNT; i++) {
        printf("  %-8s %c %s\n", tear_names[i], DEFAULT_TEARS >> i & 1 ? '+' : ' ', tear_summaries[i]);
    }
    return true;
}

int cmd_list(int argc, char **argv)
{
    static const char *const topics[] = {"chips", "stores", "tears", NULL};
    static bool (*const listers[])(struct error *) = {list_chips, list_stores, list_tears};
    const struct cli_command command = {
        .name = "list",
        .operands = "[chips|stores|tears|PLUGIN.so]",
        .max_operands = 1,
        .about =
            "Shows the built-in chips, the stores with their verbs and options, and the tears. Given "
            "a plug-in, shows its verbs and options."};
    struct cli_list operands = cli_parse(&command, argc, argv);
    const char *word = operands.count ? operands.items[0] : NULL;
    int topic = word ? name_index(topics, word) : -1;
    struct error error;
    bool ok = true;
    if (word && topic < 0) {
        struct text shown = {0};
        ok = strpbrk(word, "./") ? print_store(NULL, word, &shown, &error)
                                 : error_unknown(&error, (struct position){0}, "topic", word, topics);
        text_free(&shown);
    } else if (word) {
        ok = listers[topic](&error);
    }
    for (size_t i = 0; ok && !word && i < COUNT_OF(listers); i++) {
        (void)fputs(i ? "\n" : "", stdout);
        ok = listers[i](&error);
    }
    return ok ? CLI_PASSED : error_print(&error);
}
