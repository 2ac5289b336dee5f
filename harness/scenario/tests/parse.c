/* The reader alone, without any store: prints each scenario's name, fingerprint and duty. */
#include "harness/scenario/scenario.h"

#include <inttypes.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    struct scenario_list list = {0};
    struct error error;
    const bool valid = scenario_load_all(&list, (const char *const *)argv + 1, (size_t)argc - 1,
                                         (struct overrides){0}, &error);
    for (size_t i = 0; valid && i < list.count; i++) {
        const struct scenario *scenario = list.items[i];
        printf("%s %016" PRIx64 " %g\n", scenario->name, scenario->fingerprint,
               scenario->duty.changes_per_day);
    }
    const int status = valid ? 0 : error_print(&error);
    scenario_list_free(&list);
    return status;
}
