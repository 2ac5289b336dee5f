/* Reads a recording in three looks: one to find the header and the delimiter, one to learn the decimal
 * mark of the times, and one to take the rows.
 */
#include "harness/scenario/recording.h"

#include "harness/base/hash.h"
#include "harness/base/names.h"
#include "harness/scenario/bounds.h"
#include "harness/scenario/cell.h"
#include "harness/scenario/csv.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/memo.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum column { COLUMN_OPERATION, COLUMN_KEY, COLUMN_SIZE, COLUMN_TIME, COLUMN_COUNT };
enum { MAX_TITLE_LINES = 50, ABSENT = CSV_MAX_CELLS };

static const char *const headings[COLUMN_COUNT][8] = {
    {"operation", "op", "verb", "action", "command"},
    {"key", "id"},
    {"size", "length", "len", "bytes"},
    {"time", "timestamp", "t", "uptime", "date", "datetime", "seconds"},
};

static const struct operation {
    const char *name;
    enum verb verb;
} operations[] = {
    {"set", VERB_SET},       {"get", VERB_GET},   {"remove", VERB_REMOVE},     {"clear", VERB_CLEAR},
    {"push", VERB_PUSH},     {"pop", VERB_POP},   {"walk", VERB_WALK},         {"step", VERB_STEP},
    {"reboot", VERB_REBOOT}, {"sync", VERB_SYNC}, {"maintain", VERB_MAINTAIN}, {"write", VERB_SET},
    {"put", VERB_SET},       {"read", VERB_GET},  {"delete", VERB_REMOVE},     {"append", VERB_PUSH},
    {"boot", VERB_REBOOT},
};

struct table {
    struct csv csv;
    struct error *error;
    size_t columns[COLUMN_COUNT]; /* or ABSENT */
    size_t width;
    struct time_format time_format;

    struct recorded_call *rows;
    size_t count;
    size_t capacity;
    struct arena *arena;
    struct memo key_names;
    uint32_t named_keys;
    bool numbered_keys;
    struct moment {
        size_t row; /* from 1; 0 until a row has a time */
        double seconds;
    } first, last;
};

static const struct operation *find_operation(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (strcasecmp(operations[i].name, word) == 0) {
            return &operations[i];
        }
    }
    return NULL;
}

/* "Time (ms)" and "time_ms" give the word "time" and the note "ms". */
static void split_heading(const char *heading, char word[QUANTITY_MAX], char note[QUANTITY_MAX])
{
    static const char gaps[] = " _-([/#])";
    heading += strspn(heading, gaps);
    size_t length = strcspn(heading, gaps);
    const char *rest = heading + length + strspn(heading + length, gaps);
    (void)snprintf(word, QUANTITY_MAX, "%.*s", (int)length, heading);
    (void)snprintf(note, QUANTITY_MAX, "%.*s", (int)strcspn(rest, "])"), rest);
}

/* A heading fits better the earlier its word is in the list, and better without a note. */
static size_t find_column(const struct csv *csv, enum column column)
{
    size_t best = ABSENT;
    int best_rank = INT32_MAX;
    for (size_t i = 0; i < csv->count; i++) {
        char word[QUANTITY_MAX];
        char note[QUANTITY_MAX];
        split_heading(csv_text(csv, i), word, note);
        int index = name_index(headings[column], word);
        int rank = 2 * index + (*note != '\0');
        bool is_key_size = column == COLUMN_KEY && name_index(headings[COLUMN_SIZE], note) >= 0;
        if (index >= 0 && rank < best_rank && !is_key_size) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

static bool is_header(struct table *table)
{
    size_t found = 0;
    for (int column = 0; column < COLUMN_COUNT; column++) {
        table->columns[column] = find_column(&table->csv, (enum column)column);
        found += table->columns[column] != ABSENT;
    }
    table->width = table->csv.count;
    return table->columns[COLUMN_OPERATION] != ABSENT && found > 1;
}

static bool read_header_notes(struct table *table)
{
    static const char *const bytes[] = {"", "b", "byte", "bytes", "in bytes", NULL};
    static const char *const plain[] = {"", "utc", "iso", "stamp", "time", "unix", "epoch", NULL};
    char word[QUANTITY_MAX];
    char note[QUANTITY_MAX + 1] = "1";
    split_heading(csv_text(&table->csv, table->columns[COLUMN_SIZE]), word, note + 1);
    size_t at = name_index(bytes, note + 1) < 0 ? table->columns[COLUMN_SIZE] : ABSENT;
    split_heading(csv_text(&table->csv, table->columns[COLUMN_TIME]), word, note + 1);
    table->time_format.unit_seconds = strcasecmp(word, "seconds") == 0;
    if (name_index(plain, note + 1) < 0 &&
        parse_real(note, UNIT_SECONDS, &table->time_format.unit_seconds)) {
        at = table->columns[COLUMN_TIME];
    }
    return at == ABSENT ||
           error_at(
               table->error, csv_position(&table->csv, at),
               "the heading '%.80s' has an unknown unit; sizes are in bytes, and times in ns, us, ms, "
               "s, min, h or days",
               csv_text(&table->csv, at));
}

/* Without a header, the first row starts with an operation, and the columns are in usual order. */
static bool is_first_row(struct table *table)
{
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        table->columns[column] = column;
    }
    table->width = COLUMN_COUNT;
    return find_operation(csv_text(&table->csv, 0)) != NULL;
}

/* Only its numbers tell a first row with a misspelt operation from a title. */
static bool looks_like_data(const struct csv *csv)
{
    uint64_t number = 0;
    return csv->count >= 3 && !cell_whole(csv_text(csv, 2), UNIT_BYTES, &number);
}

/* Leaves the reader at the first row of data. */
static bool find_start(struct table *table, const char *text)
{
    struct csv *csv = &table->csv;
    struct csv suspect = {.next = NULL};
    for (uint32_t line = 1; line <= MAX_TITLE_LINES && *text; line++) {
        const char *end = strchrnul(text, '\n');
        char *alone = xasprintf("%.*s", (int)(end - text), text);
        /* A row such as "reboot" has no delimiter, so the commonest guess is the next one. */
        const char *first = strpbrk(text, ",;\t|");
        const char delimiters[] = {first ? *first : ',', ',', ';', '\t', '|'};
        bool header = false;
        bool data = false;
        for (size_t i = 0; i < COUNT_OF(delimiters) && !header && !data; i++) {
            *csv = (struct csv){csv->path, alone, line, delimiters[i], .contents = csv->contents};
            csv_next_row(csv);
            header = is_header(table);
            data = !header && is_first_row(table);
            if (!suspect.next && *alone != '#' && looks_like_data(csv)) {
                suspect = (struct csv){.next = text, .line = line, .delimiter = csv->delimiter};
            }
        }
        free(alone);
        end += *end == '\n';
        csv->next = header ? end : data && suspect.next ? suspect.next : text;
        csv->line = header ? line + 1 : data && suspect.next ? suspect.line : line;
        if (header || data) {
            return data || read_header_notes(table);
        }
        text = end;
    }
    return error_at(table->error, (struct position){csv->path, 1, 1},
                    "no header such as 'operation,key,size,time' in the first %d lines",
                    MAX_TITLE_LINES);
}

/* Where no time shows the mark, semicolons go with decimal commas, and other delimiters with points. */
static void learn_decimal_mark(struct table *table)
{
    struct csv scan = table->csv;
    scan.contents = (struct text){0};
    char usual = scan.delimiter == ';' ? ',' : '.';
    char shown = 0;
    bool unusual = false;
    while (!shown && table->columns[COLUMN_TIME] != ABSENT && csv_next_row(&scan)) {
        const char *time = csv_text(&scan, table->columns[COLUMN_TIME]);
        shown = cell_decimal_mark(time);
        unusual |= strchr(time, usual == '.' ? ',' : '.') != NULL;
    }
    table->time_format.decimal_mark = shown ? shown : unusual ? 0 : usual;
    csv_free(&scan);
}

static const char *cell(const struct table *table, enum column column)
{
    return csv_text(&table->csv, table->columns[column]);
}

static bool accept(const struct table *table, enum column column, const char *cause)
{
    return !cause || error_at(table->error, csv_position(&table->csv, table->columns[column]),
                              "%s: '%.80s' %s", headings[column][0], cell(table, column), cause);
}

static bool require(const struct table *table, enum column column)
{
    return *cell(table, column) ||
           error_at(table->error, csv_position(&table->csv, table->columns[column]),
                    "'%s' needs a %s%s", cell(table, COLUMN_OPERATION), headings[column][0],
                    table->columns[column] == ABSENT ? ", and the header has no such column" : "");
}

static bool read_number(const struct table *table, enum column column, uint32_t max, uint32_t *value)
{
    uint64_t number = 0;
    const char *cause =
        cell_whole(cell(table, column), column == COLUMN_SIZE ? UNIT_BYTES : UNIT_NONE, &number);
    if (!cause && number > max) {
        cause = arena_printf(table->arena, "overflows; the limit is %" PRIu32, max);
    }
    *value = (uint32_t)number;
    return accept(table, column, cause);
}

/* Keys that are names are numbered from 0, in order of appearance. */
static bool read_key(struct table *table, uint32_t *key)
{
    const char *text = cell(table, COLUMN_KEY);
    bool is_name = !isdigit((unsigned char)*text) && !strchr("+-.#", *text);
    if (is_name ? table->numbered_keys : table->named_keys > 0) {
        return accept(table, COLUMN_KEY, "mixes names with numbers; write a hexadecimal key with 0x");
    }
    if (!is_name) {
        table->numbered_keys = true;
        return read_number(table, COLUMN_KEY, UINT32_MAX, key);
    }
    if (strstr(text, UNREADABLE)) {
        return accept(table, COLUMN_KEY, UNREADABLE_CAUSE);
    }
    const void **slot = memo_slot(&table->key_names, text);
    if (!*slot) {
        uint32_t *number = arena_alloc(table->arena, 1, sizeof *number);
        *number = table->named_keys++;
        *slot = number;
    }
    *key = *(const uint32_t *)*slot;
    return accept(table, COLUMN_KEY, table->named_keys > MAX_KEYS ? "is past the limit on keys" : NULL);
}

static bool read_time(struct table *table)
{
    struct moment now = {table->count + 1, 0};
    if (!*cell(table, COLUMN_TIME)) {
        return true;
    }
    const char *cause = cell_time(cell(table, COLUMN_TIME), table->time_format, &now.seconds);
    if (!cause && table->last.row && now.seconds < table->last.seconds) {
        cause = "is earlier than the row above; sort the rows, and give times that do not start again";
    }
    if (!cause && !table->first.row &&
        cell_may_count_days(cell(table, COLUMN_TIME), table->time_format, now.seconds)) {
        cause =
            "is ambiguous: it may be seconds, or a spreadsheet's date in days; name the unit in the "
            "header, as 'time (s)' or 'time (days)'";
    }
    table->first = table->first.row ? table->first : now;
    table->last = now;
    return accept(table, COLUMN_TIME, cause);
}

static bool repeats_header(const struct table *table)
{
    for (int column = 0; column < COLUMN_COUNT; column++) {
        const size_t found = find_column(&table->csv, (enum column)column);
        if (found != table->columns[column] && (found != ABSENT || column != COLUMN_TIME)) {
            return false;
        }
    }
    return true;
}

static bool refuse_operation(const struct table *table)
{
    if (!*cell(table, COLUMN_OPERATION)) {
        return error_at(table->error, csv_position(&table->csv, table->columns[COLUMN_OPERATION]),
                        "the row has no operation");
    }
    const char *names[COUNT_OF(operations) + 1] = {NULL};
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        names[i] = operations[i].name;
    }
    return error_unknown(table->error, csv_position(&table->csv, table->columns[COLUMN_OPERATION]),
                         "operation", cell(table, COLUMN_OPERATION), names);
}

static bool read_row(struct table *table)
{
    const struct csv *csv = &table->csv;
    if (csv->unclosed) {
        return error_at(table->error, csv_position(csv, ABSENT), "a quote is never closed");
    }
    const struct operation *operation = find_operation(cell(table, COLUMN_OPERATION));
    if (!operation) { /* empty rows, comments, and the header again where recordings were joined */
        return !csv->count || *csv_text(csv, 0) == '#' || repeats_header(table) ||
               refuse_operation(table);
    }
    if (csv->count > table->width) {
        return error_at(
            table->error, csv_position(csv, table->width),
            "the row has more cells than the %zu columns; quote a number with a decimal comma",
            table->width);
    }
    struct recorded_call row = {.verb = operation->verb, .line = csv->row_line};
    if ((verb_has_key(row.verb) && !(require(table, COLUMN_KEY) && read_key(table, &row.key))) ||
        (verb_has_value(row.verb) && !(require(table, COLUMN_SIZE) &&
                                       read_number(table, COLUMN_SIZE, MAX_VALUE_BYTES, &row.size))) ||
        !read_time(table)) {
        return false;
    }
    table->rows = xgrow(table->rows, &table->capacity, table->count + 1, sizeof row);
    table->rows[table->count++] = row;
    return true;
}

static void sum_up(const struct table *table, struct recording *recording)
{
    struct recorded_call *rows = arena_alloc(table->arena, table->count, sizeof *rows);
    *recording = (struct recording){.path = table->csv.path, .rows = rows, .keys = {UINT32_MAX, 0}};
    for (; recording->count < table->count; recording->count++) {
        struct recorded_call row = table->rows[recording->count];
        rows[recording->count] = row;
        recording->changes += verb_is_change(row.verb);
        recording->keys.low = row.key < recording->keys.low ? row.key : recording->keys.low;
        recording->keys.high = row.key > recording->keys.high ? row.key : recording->keys.high;
        recording->hash =
            hash_number(hash_number(recording->hash, row.verb), (uint64_t)row.key << 32 | row.size);
    }
    if (table->last.row > table->first.row) {
        recording->seconds = (table->last.seconds - table->first.seconds) * (double)table->count /
                             (double)(table->last.row - table->first.row);
    }
}

bool recording_parse(struct recording *recording, struct arena *arena, const char *path,
                     const char *text, struct error *error)
{
    struct table table = {.csv.path = path, .error = error, .arena = arena};
    bool ok = find_start(&table, text);
    if (ok) {
        learn_decimal_mark(&table);
    }
    while (ok && csv_next_row(&table.csv)) {
        ok = read_row(&table);
    }
    if (ok && !table.count) {
        ok = error_at(error, csv_position(&table.csv, ABSENT), "the recording has no rows");
    }
    if (ok) {
        sum_up(&table, recording);
    }
    csv_free(&table.csv);
    memo_free(&table.key_names);
    free(table.rows);
    return ok;
}
