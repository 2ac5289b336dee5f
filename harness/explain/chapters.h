/* The lines of a story, abridged as they come, so that a life of any length takes little memory.
 * A long chapter keeps its first and last lines; a long story keeps its last chapters.
 */
#ifndef HARNESS_EXPLAIN_CHAPTERS_H
#define HARNESS_EXPLAIN_CHAPTERS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { CHAPTER_HEAD = 16, CHAPTER_TAIL = 16, MOST_CHAPTERS = 48 };

struct chapter {
    char *heading;
    char *lines[CHAPTER_HEAD + CHAPTER_TAIL]; /* the head, then a ring of the newest */
    uint64_t count;
    uint64_t head;
};

/* Starts as {.out = ...}. */
struct chapters {
    FILE *out;
    bool is_unabridged; /* each line is then printed at once */
    bool has_printed;
    struct chapter items[MOST_CHAPTERS];
    size_t count;
};

/* With `keeps_head` false, only its last lines stay. */
void chapters_begin(struct chapters *chapters, const char *heading, bool keeps_head);
void chapters_add(struct chapters *chapters, const char *line);
/* Forgets the first `count` chapters. */
void chapters_drop(struct chapters *chapters, size_t count);
/* Prints what is kept, and forgets it. */
void chapters_print(struct chapters *chapters);

#endif
