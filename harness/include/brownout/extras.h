/* What a store can do beyond `struct bo_adapter`. An adapter that also defines `brownout_extras` gets
 * the scenario verbs below, each judged by the same reference models. Every member is optional.
 */
#ifndef BROWNOUT_EXTRAS_H
#define BROWNOUT_EXTRAS_H

#include <brownout/adapter.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions only add fields at the end of `struct bo_extras`. */
#define BO_EXTRAS_ABI 1

/* One name that `store.options` may hold. */
struct bo_option {
    const char *name;
    /* The allowed words, as in "wipe|keep"; "false|true" for a switch; NULL for a whole number. */
    const char *choices;
    const char *help;
};

/* Promises that change what the reference model demands. */
enum bo_promise {
    /* A queue that is empty after every boot. An entry from an earlier boot is then a violation. */
    BO_EMPTY_AT_BOOT = 1
};

/* Sets `key`, or removes it where `value` is NULL. */
struct bo_edit {
    uint32_t key;
    const void *value;
    uint32_t len;
};

struct bo_extras {
    uint32_t abi;        /* BO_EXTRAS_ABI */
    const char *summary; /* one line, for `brownout list` */
    /* Ends with a NULL name. Where this is given, any other option is a scenario error. */
    const struct bo_option *options;
    /* The `bo_promise` bits that hold under the scenario's options. Must not touch the flash. */
    uint32_t (*promises)(const struct bo_host *host);

    /* Verb `clear`, for a map or a queue: removes everything but immortal keys, as one change. */
    int (*clear)(void);

    /* Verb `batch`: all the edits happen, or none. */
    int (*batch)(const struct bo_edit *edits, uint32_t count);
    /* Verb `queued`: the edits are handed over together and happen one by one, in order. A cut or
     * a failure may leave any number of the first ones done. */
    int (*queued)(const struct bo_edit *edits, uint32_t count);
    /* Verb `set` with `immortal: true`: the key outlives `clear`, until a plain `set` or `remove`. */
    int (*set_immortal)(uint32_t key, const void *value, uint32_t len);
    /* Verb `set` with `parent`: a new key is tied to `parent`, and goes when `parent` is removed, in
     * the same atomic change. A key that exists gets the value and keeps the tie that it has, as
     * under a plain `set`. A new key whose parent is missing gets BO_NOT_FOUND. */
    int (*set_child)(uint32_t key, uint32_t parent, const void *value, uint32_t len);

    /* Verb `rotate`: drops some of the oldest entries, as one change. */
    int (*rotate)(void);
    /* Verb `abandon`: starts an entry and never finishes it. The contents stay as they are. */
    int (*abandon)(const void *data, uint32_t len);
    /* Verb `push` with `reserve: true`: a push that may use room which the store holds back. */
    int (*push_reserve)(const void *data, uint32_t len);
    /* Verb `drain`: hands the oldest `most` entries to `visit` and drops them, one by one. */
    int (*drain)(uint32_t most, bo_visit *visit, void *ctx);
    /* Verb `relay`: drains every entry, then hands `data` to `visit` without storing it. */
    int (*relay)(const void *data, uint32_t len, bo_visit *visit, void *ctx);
};

extern const struct bo_extras brownout_extras;

#ifdef __cplusplus
}
#endif

#endif
