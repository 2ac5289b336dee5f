#include "harness/base/names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 48, SHORTEST_PART = 3 };

int name_index(const char *const *names, const char *word)
{
    for (int i = 0; names[i]; i++) {
        if (strcasecmp(names[i], word) == 0) {
            return i;
        }
    }
    return -1;
}

/* Keeps letters and digits, in lower case, so that "Page-Size" is "page_size". */
static size_t fold(const char *word, char folded[LONGEST_WORD + 1])
{
    size_t length = 0;
    for (; *word && length < LONGEST_WORD; word++) {
        if (isalnum((unsigned char)*word)) {
            folded[length++] = (char)tolower((unsigned char)*word);
        }
    }
    folded[length] = '\0';
    return length;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours from `a` to `b`. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = least(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = least(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = least(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

const char *name_nearest(const char *const *names, const char *word)
{
    char typed[LONGEST_WORD + 1];
    size_t typed_length = fold(word, typed);
    const char *nearest = NULL;
    size_t nearest_distance = SIZE_MAX;
    for (; *names; names++) {
        char name[LONGEST_WORD + 1];
        size_t length = fold(*names, name);
        size_t apart = distance(typed, typed_length, name, length);
        bool slip = apart <= (typed_length + 1) / 3;
        bool part = least(length, typed_length) >= SHORTEST_PART &&
                    (strstr(name, typed) || strstr(typed, name));
        if ((slip || part) && apart < nearest_distance) {
            nearest = *names;
            nearest_distance = apart;
        }
    }
    return nearest;
}

bool error_unknown(struct error *error, struct position at, const char *what, const char *word,
                   const char *const *names)
{
    error_at(error, at, "unknown %s '%.80s'", what, word);
    const char *nearest = name_nearest(names, word);
    if (nearest) {
        return error_append(error, "; did you mean '%s'?", nearest);
    }
    for (size_t i = 0; names[i]; i++) {
        const char *joint = names[i + 1] ? ", " : " or ";
        error_append(error, "%s%s", i ? joint : "; expected ", names[i]);
    }
    return false;
}
