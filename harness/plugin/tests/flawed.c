/* A plug-in with the one flaw that a macro names, or none. */
#include <brownout/extras.h>

#include <stdlib.h>

#ifndef ABI
#define ABI BO_ADAPTER_ABI
#endif
#ifndef MODEL
#define MODEL BO_MODEL_STEPS
#endif
#ifndef EXTRAS_ABI
#define EXTRAS_ABI BO_EXTRAS_ABI
#endif
#ifdef MISNAMED
#define brownout_adapter my_adapter
#endif

int board_init(void);

static int boot(const struct bo_host *host)
{
    (void)host;
#ifdef UNRESOLVED
    return board_init();
#else
    return BO_OK;
#endif
}

static int agree(uint32_t n)
{
    (void)n;
    return BO_OK;
}

#ifdef DIES_LOADING
__attribute__((constructor)) static void start_board(void)
{
    exit(4);
}
#endif

static const struct bo_option options[] = {
    {"cache", "off|key-pointer", ""}, {"overwrite", "false|true", ""}, {"slots", NULL, ""}, {0}};

const struct bo_extras brownout_extras = {.abi = EXTRAS_ABI, .options = options};
const struct bo_adapter brownout_adapter = {
    .abi = ABI, .model = MODEL, .mount = boot, .step = agree, .holds = agree};
