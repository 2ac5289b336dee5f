/* The HTML page, and its plots as files.
 *
 * 1. The page's template alone decides which plots exist. Rendering it gathers their scripts, and one
 *    gnuplot process then draws them all.
 * 2. A page whose plots cannot be drawn is rendered again without them, and says why.
 */
#include "reports/error.h"
#include "reports/gnuplot.h"
#include "reports/svg.h"
#include "reports/template.h"

#include <stdlib.h>
#include <string.h>

struct plot {
    size_t offset;        /* in the page's text */
    char *file_name;      /* from sqlite3_mprintf() */
    char *title;          /* the same */
    struct bytes picture; /* within `drawn` */
};

struct page {
    struct bytes text, script, drawn;
    FILE *script_stream;
    struct plot *plots;
    size_t count;
};

/* The row around a %plot gives its `stem`, `plot` and `title`. */
static void add_plot(const struct document *document, const char *file, const struct scope *scope)
{
    struct page *page = document->plots;
    const struct plot plot = {
        .offset = (size_t)ftell(document->out),
        .file_name = sqlite3_mprintf("%s-%s.%s", template_text(scope, "stem"),
                                     template_text(scope, "plot"), template_text(scope, "plots")),
        .title = sqlite3_mprintf("%s", template_text(scope, "title")),
    };
    if (plot.file_name == NULL || plot.title == NULL)
        report_out_of_memory();
    page->plots = report_resize(page->plots, page->count + 1, sizeof plot);
    page->plots[page->count++] = plot;
    const struct document script = {
        .source = document->source, .out = page->script_stream, .style = ESCAPE_GNUPLOT};
    template_render(&script, file, scope);
    fputs("unset output\n", script.out); /* ends the picture */
}

static bool render_page(struct page *page, struct source *source)
{
    const struct document document = {source, output_start(&page->text), ESCAPE_XML, add_plot, page};
    page->script_stream = output_start(&page->script);
    template_render(&document, "html/page.html", NULL);
    output_finish(document.out);
    output_finish(page->script_stream);
    return source_ok(source);
}

static bool draw_plots(struct page *page, struct report_error *error)
{
    if (page->count > 0 && !gnuplot_run(page->script, &page->drawn, error))
        return false;
    struct bytes rest = page->drawn;
    for (size_t i = 0; i < page->count; i++) {
        const size_t size = gnuplot_picture_size(rest);
        if (size == 0)
            return report_fail(error, REPORT_FAILED, "gnuplot drew %zu plots of %zu", i, page->count);
        page->plots[i].picture = (struct bytes){rest.data, size};
        rest = (struct bytes){rest.data + size, rest.size - size};
    }
    return true;
}

static void clear_page(struct page *page)
{
    for (size_t i = 0; i < page->count; i++) {
        sqlite3_free(page->plots[i].file_name);
        sqlite3_free(page->plots[i].title);
    }
    free(page->plots);
    free(page->text.data);
    free(page->script.data);
    free(page->drawn.data);
    *page = (struct page){0};
}

static bool save_page(const struct page *page, const char *folder, struct report_error *error)
{
    struct bytes whole;
    FILE *out = output_start(&whole);
    size_t done = 0;
    for (size_t i = 0; i < page->count; i++) {
        const struct plot *plot = &page->plots[i];
        fwrite(page->text.data + done, 1, plot->offset - done, out);
        svg_write(out, plot->picture, i + 1, plot->title);
        done = plot->offset;
    }
    fwrite(page->text.data + done, 1, page->text.size - done, out);
    output_finish(out);
    const bool ok = output_save(folder, "index.html", OUTPUT_REPLACE, whole, error);
    free(whole.data);
    return ok;
}

bool report_write_html(const struct report_selection *selection, const char *folder,
                       struct report_error *warning, struct report_error *error)
{
    struct source source;
    struct page page = {0};
    bool ok = source_open(&source, selection, error) &&
              source_execute(&source, "UPDATE context SET plots = 'inline'") &&
              render_page(&page, &source);
    if (ok && !draw_plots(&page, warning)) {
        clear_page(&page);
        ok = source_execute(&source, "UPDATE context SET plots = NULL, plot_error = %Q",
                            warning->message) &&
             render_page(&page, &source);
    }
    source_close(&source);
    ok = ok && save_page(&page, folder, error);
    clear_page(&page);
    return ok;
}

static bool save_plot(const struct plot *plot, bool svg, const char *folder, struct report_error *error)
{
    struct bytes file;
    FILE *out = output_start(&file);
    if (svg)
        svg_write(out, plot->picture, 1, plot->title);
    else
        fwrite(plot->picture.data, 1, plot->picture.size, out);
    output_finish(out);
    const bool ok = output_save(folder, plot->file_name, OUTPUT_REPLACE, file, error);
    free(file.data);
    return ok;
}

bool report_write_plots(const struct report_selection *selection, const char *folder,
                        const char *format, struct report_error *error)
{
    struct source source;
    struct page page = {0};
    bool ok = source_open(&source, selection, error) &&
              source_execute(&source, "UPDATE context SET plots = %Q", format) &&
              render_page(&page, &source);
    source_close(&source);
    ok = ok && draw_plots(&page, error);
    for (size_t i = 0; ok && i < page.count; i++)
        ok = save_plot(&page.plots[i], strcmp(format, "svg") == 0, folder, error);
    clear_page(&page);
    return ok;
}
