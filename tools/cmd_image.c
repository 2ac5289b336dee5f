/* brownout image: the flash as a scenario's workload leaves it, for a factory to program. */
#include "harness/base/file.h"
#include "harness/dump/hex.h"
#include "harness/engine/engine.h"
#include "harness/explain/explain.h"
#include "harness/plugin/plugin.h"
#include "harness/scenario/quantity.h"
#include "harness/scenario/scenario.h"
#include "tools/cli.h"
#include "tools/commands.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct request {
    const char *path;
    uint64_t base;
};

static bool check_request(const struct request *request, const struct scenario *scenario,
                          struct error *error)
{
    const struct scenario_flash *flash = &scenario->flash;
    if (is_same_file(request->path, scenario->path) || is_same_file(request->path, flash->image) ||
        is_same_file(request->path, scenario->store.plugin)) {
        return error_input(error, "%s is an input of the scenario; choose another --out",
                           request->path);
    }
    if (request->base > (UINT64_C(1) << 32) - flash->size) {
        return error_input(error, "from --base 0x%" PRIX64 ", the region does not fit below 4 GiB",
                           request->base);
    }
    return request->base % flash->write_unit == 0 ||
           error_input(error, "--base 0x%" PRIX64 " is not a multiple of the write unit, %" PRIu32,
                       request->base, flash->write_unit);
}

/* Where programs of a unit are limited, a programmer must not spend one on a blank unit. */
static bool save(const struct request *request, const struct scenario_flash *flash,
                 const uint8_t *bytes, struct error *error)
{
    if (!is_hex_name(request->path)) {
        return file_write(request->path, bytes, flash->size, error);
    }
    const bool is_limited = flash->max_writes > 0 || flash->ecc;
    struct text lines = {0};
    hex_write(&lines, &(struct hex_image){bytes, flash->size, (uint32_t)request->base,
                                          is_limited ? flash->write_unit : 0, flash->erased_value});
    const bool ok = file_write(request->path, lines.data, lines.length, error);
    text_free(&lines);
    return ok;
}

static void print_failure(const struct scenario *scenario, const struct failure *failure)
{
    struct text text = {0};
    explain_sentences(&text, failure, "\n  ");
    text_add(&text, "\n  ");
    explain_command(&text, scenario, &failure->cut);
    printf("No image was written: the store failed the workload.\n  %s\n", text.data);
    text_free(&text);
}

static int make_image(const struct request *request, const struct scenario *scenario)
{
    struct error error;
    struct verdict verdict;
    uint8_t *bytes = NULL;
    uint32_t size = 0;
    struct plugin *plugin = plugin_open(scenario, &error);
    const bool ok = plugin &&
                    engine_image(scenario, plugin, &bytes, &size, &verdict, &error) == ENGINE_OK &&
                    (!bytes || save(request, &scenario->flash, bytes, &error));
    const int status = !ok ? error_print(&error) : bytes ? CLI_PASSED : CLI_FAILED;
    if (status == CLI_PASSED) {
        puts(request->path);
    } else if (status == CLI_FAILED) {
        print_failure(scenario, &verdict.failure);
    }
    plugin_close(plugin);
    free(bytes);
    return status;
}

int cmd_image(int argc, char **argv)
{
    struct request request = {0};
    struct cli_list sets = {0};
    const char *base = NULL;
    const struct cli_option options[] = {
        {.name = "out",
         .value = "FILE",
         .required = true,
         .text = &request.path,
         .help = "the image: Intel HEX if it is named .hex, and otherwise raw"},
        {.name = "base",
         .value = "ADDRESS",
         .text = &base,
         .help = "the region's address on the device, for Intel HEX (default: 0)"},
        {.name = "set",
         .value = "KEY.PATH=VALUE",
         .list = &sets,
         .help = "override a key of the scenario"},
        {0}};
    const struct cli_command command = {
        .name = "image",
        .operands = "SCENARIO",
        .min_operands = 1,
        .max_operands = 1,
        .options = options,
        .about = "Runs a scenario's workload once, with no cut, and writes the flash that it leaves. "
                 "Exits with 1, and writes nothing, if the store fails."};
    const char *path = cli_parse(&command, argc, argv).items[0];
    if (base && parse_whole(base, UNIT_NONE, &request.base)) {
        return cli_usage_error(&command, "--base takes an address such as 0x08010000, not '%s'", base);
    }
    if (base && !is_hex_name(request.path)) {
        return cli_usage_error(&command, "a raw image has no address; for --base, name it .hex");
    }

    struct scenario_list list = {0};
    struct error error;
    const bool ok =
        scenario_load_one(&list, path, (struct overrides){sets.items, sets.count}, &error) &&
        check_request(&request, list.items[0], &error);
    const int status = ok ? make_image(&request, list.items[0]) : error_print(&error);
    scenario_list_free(&list);
    return status;
}
