/* Cut IDs as text. */
#include "harness/engine/cut.h"

#include "harness/base/hash.h"
#include "harness/scenario/scenario.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static int format_point(const struct cut_point *point, const char *lead, char *text, size_t size)
{
    const char *removal = point->removal ? "remove." : "";

    if (point->operation == CUT_AT_END)
        return snprintf(text, size, "%s%s.end", lead, tear_names[point->tear]);
    return snprintf(text, size, "%s%s%s.%" PRIu32 ".%" PRIu32, lead, removal, tear_names[point->tear],
                    point->operation, point->byte);
}

const char *cut_format(const struct cut *cut, char text[CUT_TEXT_SIZE])
{
    size_t used = 0;

    switch (cut->kind) {
    case CUT_UNCUT:
        snprintf(text, CUT_TEXT_SIZE, "uncut");
        break;
    case CUT_POWER:
        for (uint32_t i = 0; i < cut->depth; i++)
            used += (size_t)format_point(&cut->points[i], i > 0 ? "+" : "", text + used,
                                         CUT_TEXT_SIZE - used);
        break;
    case CUT_ERROR:
        format_point(cut->points, "error.", text, CUT_TEXT_SIZE);
        break;
    case CUT_SOAK:
        snprintf(text, CUT_TEXT_SIZE, "soak.%" PRIu32 ".%" PRIu32, cut->soak.first, cut->soak.number);
        break;
    case CUT_ROT:
        snprintf(text, CUT_TEXT_SIZE, "rot.%" PRIu32 ".%" PRIu32 ".%" PRIu32, cut->rot.call,
                 cut->rot.address, cut->rot.bit);
        break;
    }
    return text;
}

static bool take(const char **text, const char *word)
{
    size_t length = strlen(word);

    if (strncmp(*text, word, length) != 0)
        return false;
    *text += length;
    return true;
}

/* A dot, then a number below CUT_AT_END. */
static bool take_number(const char **text, uint32_t *number)
{
    uint64_t value = 0;

    if (!take(text, ".") || **text < '0' || **text > '9')
        return false;
    for (; **text >= '0' && **text <= '9' && value < CUT_AT_END; ++*text)
        value = value * 10 + (uint64_t)(**text - '0');
    *number = (uint32_t)value;
    return value < CUT_AT_END;
}

static bool take_point(const char **text, struct cut *cut)
{
    if (cut->depth == CUT_MAX_DEPTH)
        return false;

    bool first = cut->depth == 0;
    struct cut_point *point = &cut->points[cut->depth++];
    point->removal = !first && take(text, "remove.");
    while (point->tear < TEAR_COUNT && !take(text, tear_names[point->tear]))
        point->tear++;
    if (point->tear == TEAR_COUNT)
        return false;
    if (first && cut->kind == CUT_POWER && take(text, ".end")) {
        point->operation = CUT_AT_END;
        return true;
    }
    return take_number(text, &point->operation) && take_number(text, &point->byte);
}

bool cut_parse(const char *text, struct cut *cut)
{
    bool good = true;

    *cut = (struct cut){0};
    if (take(&text, "soak")) {
        cut->kind = CUT_SOAK;
        good = take_number(&text, &cut->soak.first) && take_number(&text, &cut->soak.number) &&
               cut->soak.first <= cut->soak.number;
    } else if (take(&text, "rot")) {
        cut->kind = CUT_ROT;
        good = take_number(&text, &cut->rot.call) && take_number(&text, &cut->rot.address) &&
               take_number(&text, &cut->rot.bit) && cut->rot.bit < 8;
    } else if (take(&text, "error.")) {
        cut->kind = CUT_ERROR;
        good = take_point(&text, cut);
    } else if (!take(&text, "uncut")) {
        cut->kind = CUT_POWER;
        do
            good = take_point(&text, cut);
        while (good && take(&text, "+"));
    }
    return good && *text == '\0';
}

uint64_t cut_seed(const struct cut *cut, const struct cut_point *point, uint64_t seed)
{
    seed = hash_number(HASH_START + cut->kind, seed);
    for (uint32_t i = 0; i < cut->depth; i++)
        seed = hash_number(seed, (uint64_t)cut->points[i].operation << 1 | cut->points[i].removal);
    if (cut->kind == CUT_SOAK)
        seed = hash_number(seed, cut->soak.number);
    return hash_number(seed, (uint64_t)point->byte << 8 | point->tear);
}
