/* A call is one line if it only read, and otherwise has a line under it for each write, each telling
 * read and each thing that it said. Quiet reads of the contents are counted, not listed.
 */
#include "harness/explain/story.h"

#include "harness/explain/chapters.h"
#include "harness/explain/explain.h"
#include "harness/explain/torn_bytes.h"
#include "harness/explain/words.h"
#include "harness/plugin/guard.h"
#include "harness/plugin/log.h"
#include "harness/scenario/scenario.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES_SHOWN = 12, TORN_READS_SHOWN = 3 };

struct open_call {
    struct call call; /* no verb between calls */
    bool is_announced;
    uint64_t reads, read_bytes;
    struct flash_operation last_read;
    uint32_t torn_reads;
};

struct story {
    struct chapters chapters;
    struct text line;
    struct text image;
    const struct scenario *scenario;
    enum cut_kind kind;
    uint64_t faults, faults_due;
    void (*at_last_fault)(void);
    size_t last_fault_chapter;
    struct flash_operation torn;
    struct open_call now;
    uint64_t quiet_gets;
    struct flash_operation last_write;
};

struct story *story_new(FILE *out, const struct scenario *scenario, const struct cut *cut, bool in_full)
{
    struct story *story = xcalloc(1, sizeof *story);
    story->chapters.out = out;
    story->chapters.is_unabridged = in_full;
    story->scenario = scenario;
    story->kind = cut->kind;
    story->faults_due = cut->kind == CUT_SOAK    ? (uint64_t)cut->soak.number - cut->soak.first + 1
                        : cut->kind == CUT_POWER ? cut->depth
                                                 : 1;
    char id[CUT_TEXT_SIZE];
    char *heading = xasprintf("The workload of %s, up to cut %s", scenario->name, cut_format(cut, id));
    if (cut->kind == CUT_UNCUT)
        *strrchr(heading, ',') = '\0';
    chapters_begin(&story->chapters, heading, false);
    free(heading);
    return story;
}

void story_at_last_fault(struct story *story, void (*call)(void))
{
    story->at_last_fault = call;
}

void story_free(struct story *story)
{
    chapters_drop(&story->chapters, story->chapters.count);
    text_free(&story->line);
    text_free(&story->image);
    free(story);
}

static void end_line(struct story *story)
{
    chapters_add(&story->chapters, text_string(&story->line));
    text_clear(&story->line);
}

static void tell_quiet_gets(struct story *story)
{
    if (story->quiet_gets == 0)
        return;
    text_add(&story->line, "get() of ");
    add_counted(&story->line, story->quiet_gets, "key", "keys");
    end_line(story);
    story->quiet_gets = 0;
}

/* Where a call went wrong, what it read last is often why. */
static void add_reads(struct story *story, bool with_last)
{
    if (story->now.reads == 0)
        return;
    text_add(&story->line, " after ");
    add_counted(&story->line, story->now.reads, "read, ", "reads, ");
    add_counted(&story->line, story->now.read_bytes, "byte", "bytes");
    if (with_last)
        text_printf(&story->line, "; the last at 0x%" PRIx32, story->now.last_read.address);
}

static void add_open_call(struct story *story)
{
    tell_quiet_gets(story);
    add_call(&story->line, &story->now.call);
    add_origin(&story->line, &story->now.call);
}

/* Tells all that is pending, so that a line can follow in its true order. */
static void catch_up(struct story *story)
{
    tell_quiet_gets(story);
    if (story->now.call.verb && !story->now.is_announced) {
        add_open_call(story);
        end_line(story);
        story->now.is_announced = true;
    }
}

static void tell_log(struct story *story)
{
    for (const char *said = store_log_news(); *said;) {
        size_t length = strcspn(said, "\n");
        catch_up(story);
        text_printf(&story->line, "  says: %.*s", (int)length, said);
        end_line(story);
        said += length + (said[length] != '\0');
    }
}

static void tell_return(struct story *story, int status)
{
    struct open_call *now = &story->now;
    bool is_quiet = !now->is_announced && !story->chapters.is_unabridged && now->call.line == 0 &&
                    strcmp(now->call.verb, "get") == 0 && (status == BO_OK || status == BO_NOT_FOUND);
    if (is_quiet) {
        story->quiet_gets++;
    } else {
        if (!now->is_announced)
            add_open_call(story);
        text_add(&story->line, now->is_announced ? "  -> " : " -> ");
        add_status(&story->line, status);
        add_reads(story, status != BO_OK);
        end_line(story);
    }
    *now = (struct open_call){0};
}

static bool overlaps(const struct flash_operation *a, const struct flash_operation *b)
{
    return a->address < (uint64_t)b->address + b->length &&
           b->address < (uint64_t)a->address + a->length;
}

static bool is_worth_a_line(struct story *story, const struct event *event)
{
    if (story->chapters.is_unabridged || event->operation.access != ACCESS_READ ||
        event->status != BO_OK)
        return true;
    bool is_mount = story->now.call.verb && strcmp(story->now.call.verb, "mount") == 0;
    return is_mount && overlaps(&event->operation, &story->torn) &&
           story->now.torn_reads++ < TORN_READS_SHOWN;
}

static void tell_flash(struct story *story, const struct event *event)
{
    const struct flash_operation *operation = &event->operation;
    if (operation->access == ACCESS_READ) {
        story->now.reads++;
        story->now.read_bytes += operation->length;
        story->now.last_read = *operation;
    }
    if (!is_worth_a_line(story, event))
        return;
    catch_up(story);
    text_add(&story->line, "  ");
    add_operation(&story->line, operation);
    if (event->status != BO_OK) {
        text_add(&story->line, " -> ");
        add_status(&story->line, event->status);
    } else if (event->data && operation->access != ACCESS_ERASE) {
        bool is_long = operation->length > BYTES_SHOWN && !story->chapters.is_unabridged;
        text_add(&story->line, ": ");
        text_add_hex(&story->line, event->data, is_long ? BYTES_SHOWN : operation->length);
        text_add(&story->line, is_long ? "..." : "");
    }
    if (overlaps(operation, &story->torn))
        text_add(&story->line, "  <- the damaged bytes");
    if (operation->access == ACCESS_ERASE && overlaps(operation, &story->torn))
        story->torn = (struct flash_operation){0};
    end_line(story);
}

static void add_callers(struct story *story)
{
    char names[200];
    guard_name_callers(names, sizeof names);
    if (names[0])
        text_printf(&story->line, ", in %s", names);
}

static void keep_image(struct story *story, const struct event *event)
{
    text_clear(&story->image);
    text_add_bytes(&story->image, event->image, event->image_size);
}

/* With no fault to wait for, the copy follows the writes. Each is told just before it is made. */
static void follow_image(struct story *story, const struct event *event)
{
    const struct flash_operation *written = &story->last_write;
    if (story->image.length == 0)
        keep_image(story, event);
    memcpy(story->image.data + written->address, event->image + written->address, written->length);
    bool is_write =
        event->kind == EVENT_FLASH && event->operation.access != ACCESS_READ && event->status == BO_OK;
    story->last_write = is_write ? event->operation : (struct flash_operation){0};
}

/* Of a long life, only the last two cuts are told. */
static void begin_fault_chapter(struct story *story, const struct event *event)
{
    static const char *const headings[] = {[CUT_UNCUT] = "The power fails",
                                           [CUT_POWER] = "The power fails",
                                           [CUT_ERROR] = "The flash reports an error",
                                           [CUT_SOAK] = "The power fails",
                                           [CUT_ROT] = "A stored bit flips"};
    struct chapters *chapters = &story->chapters;
    if (story->kind == CUT_SOAK && story->last_fault_chapter <= chapters->count)
        chapters_drop(chapters, story->last_fault_chapter);
    story->last_fault_chapter = chapters->count;
    text_add(&story->line, headings[story->kind]);
    if (++story->faults > 1)
        text_printf(&story->line, " again (cut %" PRIu64 " of this life)", story->faults);
    chapters_begin(chapters, story->line.data, true);
    text_clear(&story->line);
    story->torn = event->operation;
    keep_image(story, event);
}

static void tell_fault(struct story *story, const struct event *event)
{
    catch_up(story);
    begin_fault_chapter(story, event);
    if (event->kind == EVENT_FAULT && event->operation.access == ACCESS_NONE) {
        text_add(&story->line, "between calls, with no change in flight");
        end_line(story);
    } else if (event->kind == EVENT_FAULT) {
        add_tear(&story->line, event->fault);
        add_callers(story);
        end_line(story);
    }
    add_torn_bytes(&story->chapters, event, story->scenario->flash.erased_value);
    if (story->kind == CUT_ERROR)
        chapters_begin(&story->chapters, "The store carries on", true);
    else
        story->now = (struct open_call){0};
    if (story->at_last_fault && story->faults == story->faults_due)
        story->at_last_fault();
}

static void tell_check(struct story *story, enum check check)
{
    static const char *const headings[] = {
        [CHECK_WORKLOAD] = "The workload goes on",
        [CHECK_RECOVERY] = "Check 1: mount, and read everything",
        [CHECK_SECOND_BOOT] = "Check 2: reboot and read again",
        [CHECK_ONE_CHANGE] = "Check 3: make one change, reboot and read",
        [CHECK_GO_ON] = "Check 4: make more changes, reboot and read",
        [CHECK_CARRY_ON] = "The store carries on",
    };
    catch_up(story);
    if (story->faults > 0)
        chapters_begin(&story->chapters, headings[check], true);
}

static void tell_plain(struct story *story, const char *line)
{
    catch_up(story);
    chapters_add(&story->chapters, line);
}

void story_observe(void *context, const struct event *event)
{
    struct story *story = context;
    tell_log(story);
    if (story->faults == 0)
        follow_image(story, event);
    switch (event->kind) {
    case EVENT_BOOT:
        story->now = (struct open_call){0};
        break;
    case EVENT_CALL:
        story->now = (struct open_call){.call = *event->call};
        break;
    case EVENT_RETURN:
        tell_return(story, event->status);
        break;
    case EVENT_FLASH:
        tell_flash(story, event);
        break;
    case EVENT_FAULT:
    case EVENT_ROT:
        tell_fault(story, event);
        break;
    case EVENT_CHECK:
        tell_check(story, event->check);
        break;
    case EVENT_VERIFIED:
        tell_plain(story, event->outcome == OUTCOME_NEW
                              ? "the contents are right, with the change in flight"
                              : "the contents are right");
        break;
    }
}

void story_print(struct story *story)
{
    tell_log(story);
    catch_up(story);
    if (story->now.call.verb) {
        text_add(&story->line, "  -> stopped");
        add_reads(story, true);
        add_callers(story);
        end_line(story);
    }
    chapters_print(&story->chapters);
}

void story_print_verdict(struct story *story, const struct verdict *verdict)
{
    struct text *line = &story->line;
    if (verdict->outcome < OUTCOME_FIRST_VIOLATION) {
        text_add(line, "pass. Every check held.");
    } else {
        text_printf(line, "%s. ", outcome_name(verdict->outcome));
        explain_title(line, &verdict->failure);
        text_add(line, "\n  ");
        explain_sentences(line, &verdict->failure, "\n  ");
    }
    fprintf(story->chapters.out, "\nVerdict: %s\n", line->data);
    text_clear(line);
}

const struct text *story_image(const struct story *story)
{
    return &story->image;
}
