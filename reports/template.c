/* Interprets templates. They are the program's own, so a fault in one is an internal error; values
 * reach SQL only as bound parameters, and the output only through escape_write(). */
#include "reports/template.h"

#include "reports/error.h"
#include "reports/table.h"

#include <stdlib.h>
#include <string.h>

enum { WORD_MAX = 64 };

enum directive { TEXT, FOR, IF, TABLE, ELSE, END, USE, PLOT, COMMENT, DIRECTIVES };

/* A line of text, or a directive with all its lines. */
struct line {
    enum directive kind;
    const char *start; /* of the text, or of the directive's argument */
    size_t size;
    const char *next;
};

static struct line read_line(const char *at)
{
    static const char *const words[DIRECTIVES] = {NULL,   "%for ", "%if ",   "%table", "%else",
                                                  "%end", "%use ", "%plot ", "%#"};
    struct line line = {.kind = TEXT, .start = at};
    const char *word = at + strspn(at, " ");
    for (int kind = FOR; kind < DIRECTIVES && *word == '%'; kind++)
        if (strncmp(word, words[kind], strlen(words[kind])) == 0)
            line = (struct line){.kind = (enum directive)kind, .start = word + strlen(words[kind])};
    const bool sql = line.kind == FOR || line.kind == IF || line.kind == TABLE;
    const char *end = sql ? strstr(line.start, ";\n") : NULL;
    if (end == NULL)
        end = line.start + strcspn(line.start, "\n");
    line.size = (size_t)(end - line.start);
    line.next = end + strcspn(end, "\n");
    line.next += *line.next == '\n';
    return line;
}

/* The %else or %end that closes the lines at `at`. */
static struct line closing_line(const char *at)
{
    for (size_t depth = 0;;) {
        const struct line line = read_line(at);
        if (*at == '\0' || (depth == 0 && (line.kind == ELSE || line.kind == END)))
            return line;
        depth += line.kind == FOR || line.kind == IF;
        depth -= line.kind == END;
        at = line.next;
    }
}

static void copy_word(char word[WORD_MAX], const char *start, size_t size)
{
    snprintf(word, WORD_MAX, "%.*s", (int)size, start);
}

static sqlite3_stmt *find_column(const struct scope *scope, const char *name, int *column)
{
    for (; scope != NULL; scope = scope->outer)
        for (*column = 0; *column < sqlite3_column_count(scope->row); ++*column)
            if (strcmp(sqlite3_column_name(scope->row, *column), name) == 0)
                return scope->row;
    return NULL;
}

const char *template_text(const struct scope *scope, const char *name)
{
    int column = 0;
    sqlite3_stmt *row = find_column(scope, name, &column);
    const unsigned char *text = row != NULL ? sqlite3_column_text(row, column) : NULL;
    return text != NULL ? (const char *)text : "";
}

static sqlite3_stmt *require_column(const struct document *document, const struct scope *scope,
                                    const char *name, int *column)
{
    sqlite3_stmt *row = find_column(scope, name, column);
    if (row == NULL)
        report_fail(document->source->error, REPORT_FAILED, "template: no column '%s'", name);
    return row;
}

static void write_placeholder(const struct document *document, char *name, const struct scope *scope)
{
    static const struct {
        const char *name;
        enum escape style;
    } styles[] = {{"|lines", ESCAPE_XML_LINES}, {"|plain", ESCAPE_PLAIN}, {"|tic", ESCAPE_TIC}};
    enum escape style = document->style;
    char *bar = name + strcspn(name, "|");
    for (size_t i = 0; i < sizeof styles / sizeof *styles; i++)
        if (strcmp(bar, styles[i].name) == 0) {
            style = styles[i].style;
            *bar = '\0';
        }
    int column = 0;
    sqlite3_stmt *row = require_column(document, scope, name, &column);
    if (row != NULL)
        table_write_value(document->out, style, row, column);
}

static void write_text(const struct document *document, struct line line, const struct scope *scope)
{
    const char *at = line.start;
    for (const char *open; (open = memmem(at, (size_t)(line.next - at), "{{", 2)) != NULL;) {
        const size_t size = strcspn(open + 2, "}\n");
        if (strncmp(open + 2 + size, "}}", 2) != 0)
            break;
        char name[WORD_MAX];
        copy_word(name, open + 2, size);
        fwrite(at, 1, (size_t)(open - at), document->out);
        write_placeholder(document, name, scope);
        at = open + size + 4;
    }
    fwrite(at, 1, (size_t)(line.next - at), document->out);
}

static sqlite3_stmt *start_query(const struct document *document, struct line line,
                                 const struct scope *scope)
{
    sqlite3_stmt *query = source_prepare(document->source, line.kind == IF ? "SELECT 1 WHERE " : "",
                                         line.start, line.size);
    for (int i = 1; query != NULL && i <= sqlite3_bind_parameter_count(query); i++) {
        int column = 0;
        const char *name = sqlite3_bind_parameter_name(query, i) + 1;
        sqlite3_stmt *row = require_column(document, scope, name, &column);
        if (row != NULL)
            sqlite3_bind_value(query, i, sqlite3_column_value(row, column));
    }
    return query;
}

static void render_lines(const struct document *document, const char *at, const struct scope *scope);

/* Returns what follows the block's %end. */
static const char *render_block(const struct document *document, struct line opening,
                                const struct scope *scope)
{
    const struct scope inner = {start_query(document, opening, scope), scope};
    bool empty = true;
    for (; source_step(document->source, inner.row); empty = false)
        render_lines(document, opening.next, &inner);
    const struct line closing = closing_line(opening.next);
    if (closing.kind != ELSE)
        return closing.next;
    if (empty)
        render_lines(document, closing.next, scope);
    return closing_line(closing.next).next;
}

/* Stops at the %else or %end that closes these lines. */
static void render_lines(const struct document *document, const char *at, const struct scope *scope)
{
    while (*at != '\0' && source_ok(document->source)) {
        const struct line line = read_line(at);
        char file[WORD_MAX];
        at = line.next;
        switch (line.kind) {
        case TEXT:
            write_text(document, line, scope);
            break;
        case FOR:
        case IF:
            at = render_block(document, line, scope);
            break;
        case TABLE:
            table_write(document->out, document->style, document->source,
                        start_query(document, line, scope));
            break;
        case USE:
            copy_word(file, line.start, line.size);
            template_render(document, file, scope);
            break;
        case PLOT:
            copy_word(file, line.start, line.size);
            if (document->plot != NULL)
                document->plot(document, file, scope);
            break;
        case COMMENT:
            break;
        default:
            return;
        }
    }
}

bool template_render(const struct document *document, const char *file, const struct scope *scope)
{
    const char *text = source_asset(document->source, file);
    if (scope != NULL) {
        render_lines(document, text, scope);
    } else {
        const struct scope root = {source_query(document->source, "SELECT * FROM context"), NULL};
        while (source_step(document->source, root.row))
            render_lines(document, text, &root);
    }
    return source_ok(document->source);
}

bool template_save(struct source *source, const char *file, enum escape style, const char *folder,
                   const char *name, enum output_mode mode)
{
    struct bytes text;
    const struct document document = {.source = source, .out = output_start(&text), .style = style};
    bool ok = template_render(&document, file, NULL);
    output_finish(document.out);
    ok = ok && output_save(folder, name, mode, text, source->error);
    free(text.data);
    return ok;
}
