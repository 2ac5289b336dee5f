#include "harness/explain/torn_bytes.h"

#include "harness/explain/words.h"

#include <inttypes.h>

enum { ROW = 16 };

struct torn {
    const struct event *event;
    uint8_t erased_value;
};

static uint8_t meant(const struct torn *torn, uint32_t i)
{
    const struct event *event = torn->event;
    if (event->kind == EVENT_ROT)
        return event->before[i];
    if (event->operation.access == ACCESS_ERASE)
        return torn->erased_value;
    return torn->erased_value ? event->before[i] & event->data[i] : event->before[i] | event->data[i];
}

static uint8_t before(const struct torn *torn, uint32_t i)
{
    return torn->event->before[i];
}

static uint8_t after(const struct torn *torn, uint32_t i)
{
    return torn->event->after[i];
}

static uint8_t weak(const struct torn *torn, uint32_t i)
{
    return torn->event->weak ? torn->event->weak[i] : 0;
}

static void add_row(struct chapters *chapters, const struct torn *torn, uint32_t start)
{
    static const struct {
        const char *label;
        uint8_t (*byte)(const struct torn *torn, uint32_t i);
    } views[] = {{"before", before}, {"meant", meant}, {"after", after}, {"weak", weak}};
    const struct flash_operation *operation = &torn->event->operation;
    uint32_t end = operation->length - start < ROW ? operation->length : start + ROW;
    struct text line = {0};
    for (size_t view = 0; view < COUNT_OF(views); view++) {
        uint8_t any_bits = 0;
        text_clear(&line);
        if (view == 0)
            text_printf(&line, "0x%06" PRIx32, operation->address + start);
        text_printf(&line, "%*s  %-6s ", view == 0 ? 0 : 8, "", views[view].label);
        for (uint32_t i = start; i < end; i++) {
            any_bits |= views[view].byte(torn, i);
            text_printf(&line, " %02x", views[view].byte(torn, i));
        }
        if (views[view].byte != weak || any_bits)
            chapters_add(chapters, line.data);
    }
    text_free(&line);
}

void add_torn_bytes(struct chapters *chapters, const struct event *event, uint8_t erased_value)
{
    const struct torn torn = {event, erased_value};
    uint32_t length = event->operation.length;
    uint32_t finished = 0, untouched = 0, weak_bytes = 0, first_wrong = length, first_weak = length;
    for (uint32_t i = 0; i < length; i++) {
        bool is_finished = after(&torn, i) == meant(&torn, i);
        finished += is_finished;
        untouched += !is_finished && after(&torn, i) == before(&torn, i);
        if (!is_finished && first_wrong == length)
            first_wrong = i;
        if (weak(&torn, i) && weak_bytes++ == 0)
            first_weak = i;
    }

    uint32_t cut_at = event->fault ? event->fault->byte : 0;
    for (uint32_t start = 0; start < length; start += ROW)
        if (chapters->is_unabridged || start == 0 || cut_at - start < ROW ||
            (first_wrong < length && first_wrong - start < ROW) ||
            (first_weak < length && first_weak - start < ROW))
            add_row(chapters, &torn, start);

    struct text line = {0};
    text_printf(&line, "bytes: %" PRIu32 " as meant, %" PRIu32 " still as before, %" PRIu32 " neither",
                finished, untouched, length - finished - untouched);
    if (weak_bytes > 0)
        text_printf(&line, "; %" PRIu32 " with weak bits", weak_bytes);
    if (length > 1)
        chapters_add(chapters, line.data);
    text_free(&line);
}
