#include "harness/plugin/options.h"

#include "harness/base/names.h"

#include <stdlib.h>
#include <string.h>

static const char **option_names(const struct bo_option *options, struct arena *arena)
{
    size_t count = 0;
    while (options[count].name)
        count++;
    const char **names = arena_alloc(arena, count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = options[i].name;
    return names;
}

static const char **split_choices(const char *choices, struct arena *arena)
{
    const char **words = arena_alloc(arena, strlen(choices) + 2, sizeof *words);
    char *rest = arena_copy(arena, choices, strlen(choices));
    for (size_t i = 0; rest; i++)
        words[i] = strsep(&rest, "|");
    return words;
}

static bool check_number(const struct store_option *option, struct error *error)
{
    const char *value = option->value;
    bool is_digits = value[0] != '\0' && value[strspn(value, "0123456789")] == '\0';
    if (is_digits && strtoull(value, NULL, 10) <= UINT32_MAX)
        return true;
    return error_at(error, option->value_position,
                    "option '%s' takes a whole number from 0 to 4294967295, not '%s'", option->name,
                    option->spelling);
}

static bool resolve_choice(const struct store_option *option, const char *choices, struct arena *arena,
                           const char **value, struct error *error)
{
    const char **words = split_choices(choices, arena);
    /* The spelling comes first: "off" may be a choice, and not a way to write "false". */
    int index = name_index(words, option->spelling);
    if (index < 0)
        index = name_index(words, option->value);
    if (index < 0)
        return error_unknown(error, option->value_position,
                             arena_printf(arena, "`%s` value", option->name), option->spelling, words);
    *value = words[index];
    return true;
}

bool option_resolve(const struct plugin *plugin, const struct store_option *option, struct arena *arena,
                    const char **value, struct error *error)
{
    const struct bo_option *declared = plugin->extras.options;
    *value = option->value;
    if (!declared) {
        /* Only the store knows whether "007" or "4K" is a number. */
        bool is_switch = strcmp(*value, "true") == 0 || strcmp(*value, "false") == 0;
        *value = is_switch || !option->spelling ? *value : option->spelling;
        return true;
    }
    if (!declared->name)
        return error_at(error, option->position, "unknown option '%s': the store %s has no options",
                        option->name, plugin->name);
    while (declared->name && strcmp(declared->name, option->name) != 0)
        declared++;
    if (!declared->name)
        return error_unknown(error, option->position, arena_printf(arena, "%s option", plugin->name),
                             option->name, option_names(plugin->extras.options, arena));
    return declared->choices ? resolve_choice(option, declared->choices, arena, value, error)
                             : check_number(option, error);
}
