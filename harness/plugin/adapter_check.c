#include "harness/plugin/adapter_check.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

/* Copies no more than the symbol holds, since an older plug-in's struct is shorter. */
static bool copy_symbol(void *handle, const char *name, void *out, size_t size)
{
    const void *address = dlsym(handle, name);
    if (!address)
        return false;
    Dl_info info;
    const ElfW(Sym) *symbol = NULL;
    if (dladdr1(address, &info, (void **)&symbol, RTLD_DL_SYMENT) && symbol && symbol->st_size < size)
        size = symbol->st_size;
    memcpy(out, address, size);
    return true;
}

static bool check_abi(const char *symbol, uint32_t abi, uint32_t known, const char *macro,
                      struct text *problem)
{
    if (abi == 0)
        text_printf(problem, "unknown ABI 0 in `%s`; set `.abi = %s`", symbol, macro);
    else if (abi > known)
        text_printf(problem,
                    "unknown ABI %u in `%s`; this brownout knows up to ABI %u, so use a newer one "
                    "or build against its headers",
                    abi, symbol, known);
    return abi != 0 && abi <= known;
}

static bool check_calls(const struct bo_adapter *adapter, struct text *problem)
{
    static const char *const models[] = {
        [BO_MODEL_MAP] = "map", [BO_MODEL_QUEUE] = "queue", [BO_MODEL_STEPS] = "steps"};
    if (adapter->model >= COUNT_OF(models) || !models[adapter->model]) {
        text_printf(problem,
                    "unknown model %u; set `.model` to BO_MODEL_MAP, BO_MODEL_QUEUE or BO_MODEL_STEPS",
                    adapter->model);
        return false;
    }
    const struct {
        const char *name;
        uint32_t model;
        bool is_present;
    } calls[] = {
        {"mount", adapter->model, adapter->mount != NULL},
        {"set", BO_MODEL_MAP, adapter->set != NULL},
        {"get", BO_MODEL_MAP, adapter->get != NULL},
        {"push", BO_MODEL_QUEUE, adapter->push != NULL},
        {"walk", BO_MODEL_QUEUE, adapter->walk != NULL},
        {"step", BO_MODEL_STEPS, adapter->step != NULL},
        {"holds", BO_MODEL_STEPS, adapter->holds != NULL},
    };
    size_t missing = 0;
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        if (calls[i].model == adapter->model && !calls[i].is_present)
            text_printf(problem, "%s `%s`", missing++ ? " and" : "its adapter is missing",
                        calls[i].name);
    if (missing > 0)
        text_printf(problem, ", which the %s model requires", models[adapter->model]);
    return missing == 0;
}

bool adapter_take(struct plugin *plugin, void *handle, const struct elf_file *file,
                  struct text *problem)
{
    static const char adapter[] = "brownout_adapter", extras[] = "brownout_extras";
    if (!copy_symbol(handle, adapter, &plugin->adapter, sizeof plugin->adapter)) {
        text_printf(problem, "the symbol `%s` is missing; %s", adapter,
                    elf_file_defines(file, adapter)
                        ? "it is defined but not exported, so drop `static` or -fvisibility=hidden"
                        : "define it as <brownout/adapter.h> shows");
        return false;
    }
    if (!check_abi(adapter, plugin->adapter.abi, BO_ADAPTER_ABI, "BO_ADAPTER_ABI", problem) ||
        !check_calls(&plugin->adapter, problem))
        return false;
    return !copy_symbol(handle, extras, &plugin->extras, sizeof plugin->extras) ||
           check_abi(extras, plugin->extras.abi, BO_EXTRAS_ABI, "BO_EXTRAS_ABI", problem);
}
