/* brownout inspect: explains each store in a flash dump. */
#include "harness/dump/describe.h"
#include "harness/scenario/scenario.h"
#include "tools/cli.h"
#include "tools/commands.h"

static bool explain_absence(const struct dump *dump, struct error *error)
{
    const uint8_t *bytes = (const uint8_t *)dump->bytes.data;
    const struct position at = {.file = dump->path};
    if (memcmp(bytes, bytes + 1, dump->bytes.length - 1) == 0) {
        return error_at(error, at, "it holds no store: every byte is 0x%02X", bytes[0]);
    }
    return error_at(error, at,
                    "it holds none of Brownout's stores: there is no valid block header in its %zu "
                    "bytes of %s",
                    dump->bytes.length, dump->is_hex ? "Intel HEX data" : "raw data");
}

static bool inspect(const struct dump *dump, const struct scenario_flash *chip, bool as_json,
                    bool all_records, struct error *error)
{
    struct region_list regions = {0};
    regions_find(&regions, dump);
    for (size_t i = 0; i < regions.count; i++) {
        struct survey survey;
        survey_region(&survey, dump, &regions.items[i], chip);
        if (as_json) {
            describe_json(stdout, &survey);
        } else {
            fputs(i > 0 ? "\n" : "", stdout);
            describe_text(stdout, &survey, all_records);
        }
        survey_free(&survey);
    }
    const bool is_found = regions.count > 0;
    regions_free(&regions);
    return is_found || explain_absence(dump, error);
}

int cmd_inspect(int argc, char **argv)
{
    bool as_json = false;
    bool all_records = false;
    const char *chip_name = NULL;
    struct cli_list sets = {0};
    const struct cli_option options[] = {
        {.name = "records",
         .flag = &all_records,
         .help = "list every record, not only the torn and damaged ones"},
        {.name = "json", .flag = &as_json, .help = "print one object a line for each store"},
        {.name = "chip",
         .value = "NAME|FILE",
         .text = &chip_name,
         .help = "take the pages from this chip (default: infer the blocks from the dump)"},
        {.name = "set",
         .value = "KEY.PATH=VALUE",
         .list = &sets,
         .help = "describe the region's pages, as in flash.pages=8"},
        {0}};
    const struct cli_command command = {
        .name = "inspect",
        .operands = "DUMP",
        .min_operands = 1,
        .max_operands = 1,
        .options = options,
        .about = "Finds Brownout's stores in a raw or Intel HEX dump of flash, and shows their blocks, "
                 "their wear, and their live, dead, torn and damaged records. It only reads the dump. "
                 "Exits with 2 if there is no store in it."};
    const char *path = cli_parse(&command, argc, argv).items[0];

    const bool has_chip = chip_name || sets.count > 0;
    struct scenario_flash chip;
    struct arena arena = {0};
    struct dump dump = {0};
    struct error error;
    const bool ok =
        (!has_chip || scenario_flash_load(&chip, &arena, chip_name,
                                          (struct overrides){sets.items, sets.count}, &error)) &&
        dump_read(&dump, path, &error) &&
        inspect(&dump, has_chip ? &chip : NULL, as_json, all_records, &error);
    dump_free(&dump);
    arena_free(&arena);
    return ok ? CLI_PASSED : error_print(&error);
}
