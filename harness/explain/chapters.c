#include "harness/explain/chapters.h"

#include "harness/explain/words.h"

#include <stdlib.h>
#include <string.h>

void chapters_drop(struct chapters *chapters, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct chapter *chapter = &chapters->items[i];
        free(chapter->heading);
        for (size_t line = 0; line < COUNT_OF(chapter->lines); line++)
            free(chapter->lines[line]);
    }
    chapters->count -= count;
    memmove(chapters->items, chapters->items + count, chapters->count * sizeof *chapters->items);
}

static void print_heading(struct chapters *chapters, const char *heading)
{
    fprintf(chapters->out, "%s%s\n", chapters->has_printed ? "\n" : "", heading);
    chapters->has_printed = true;
}

void chapters_begin(struct chapters *chapters, const char *heading, bool keeps_head)
{
    if (chapters->is_unabridged) {
        print_heading(chapters, heading);
        return;
    }
    if (chapters->count == MOST_CHAPTERS)
        chapters_drop(chapters, 1);
    chapters->items[chapters->count++] =
        (struct chapter){.heading = xstrdup(heading), .head = keeps_head ? CHAPTER_HEAD : 0};
}

static char **line_at(struct chapter *chapter, uint64_t index)
{
    return &chapter->lines[index < chapter->head ? index : CHAPTER_HEAD + index % CHAPTER_TAIL];
}

void chapters_add(struct chapters *chapters, const char *line)
{
    if (chapters->is_unabridged) {
        fprintf(chapters->out, "  %s\n", line);
        return;
    }
    struct chapter *chapter = &chapters->items[chapters->count - 1];
    char **slot = line_at(chapter, chapter->count++);
    free(*slot);
    *slot = xstrdup(line);
}

/* The first kept line after the gap: where it can be, one that is not indented under another. */
static uint64_t resume_at(struct chapter *chapter)
{
    uint64_t first = chapter->count - CHAPTER_TAIL;
    for (uint64_t index = first; index < first + CHAPTER_TAIL / 2; index++)
        if (**line_at(chapter, index) != ' ')
            return index;
    return first;
}

static void print_chapter(struct chapters *chapters, struct chapter *chapter)
{
    FILE *out = chapters->out;
    print_heading(chapters, chapter->heading);
    for (uint64_t index = 0; index < chapter->count; index++) {
        if (index == chapter->head && chapter->count - index > CHAPTER_TAIL) {
            struct text count = {0};
            add_counted(&count, resume_at(chapter) - index, "line", "lines");
            fprintf(out, "  ... %s left out\n", count.data);
            text_free(&count);
            index = resume_at(chapter);
        }
        fprintf(out, "  %s\n", *line_at(chapter, index));
    }
}

void chapters_print(struct chapters *chapters)
{
    for (size_t i = 0; i < chapters->count; i++)
        if (chapters->items[i].count > 0)
            print_chapter(chapters, &chapters->items[i]);
    chapters_drop(chapters, chapters->count);
    fflush(chapters->out);
}
