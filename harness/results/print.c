#include "harness/results/print.h"

#include "harness/results/sql.h"
#include "harness/results/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MARGIN = 12, /* where the text after a label starts */
    WIDEST_PROSE = 100,
    CUTS_WIDTH = 15,
    WIDEST_NAME = 60,   /* to which others are padded */
    MOST_CAUSES = 8,    /* shown for a lone scenario */
    FEW_CAUSES = 2,     /* shown for each of several */
    MOST_SCENARIOS = 5, /* whose failures are shown */
};

static const double seconds_per_year = 365.25 * 24 * 3600;

static void flush(struct text *out)
{
    fputs(text_string(out), stdout);
    fflush(stdout);
    text_free(out);
}

void print_json(struct database *db, int64_t scenario_id)
{
    struct text out = {0};
    DB_FOR_ROWS (row, db, sql_json, scenario_id)
        text_printf(&out, "%s\n", db_text(row, 0));
    flush(&out);
}

static void add_verdict(struct text *out, bool passed, bool complete)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *word = passed ? "PASS" : complete ? "FAIL" : "STOP";
    if (terminal_columns(STDOUT_FILENO) > 0 && (no_colour == NULL || *no_colour == '\0'))
        text_printf(out, "\033[1;%dm%s\033[0m  ", passed ? 32 : complete ? 31 : 33, word);
    else
        text_printf(out, "%s  ", word);
}

static void add_label(struct text *out, const char *label)
{
    text_printf(out, "\n  %-*s", MARGIN - 2, label);
}

static void add_prose(struct text *out, const char *prose, size_t indent)
{
    const size_t columns = terminal_columns(STDOUT_FILENO);
    text_add_wrapped(out, prose, indent, columns < WIDEST_PROSE ? columns : WIDEST_PROSE);
}

static void add_share(struct text *out, uint64_t cuts, uint64_t left_out)
{
    /* Rounded down, so that a part never reads as 100%. */
    const double percent = 100 * (double)cuts / ((double)cuts + (double)left_out);
    text_printf(out, "%.3g%%", percent < 1 ? percent : floor(percent * 10) / 10);
}

static void add_heading(struct text *out, struct database *db, int64_t id)
{
    DB_FOR_ROWS (row, db, "SELECT verdict = 'pass', complete, name FROM scenarios WHERE id = ?", id) {
        add_verdict(out, db_count(row, 0) != 0, db_count(row, 1) != 0);
        text_add_plain(out, db_text(row, 2));
    }
}

/* A log gets a cell's whole name, to search for. A terminal gets "settings[8,map]", to fit a line. */
static void add_listed_name(struct text *out, const char *name)
{
    const char *cell = terminal_columns(STDOUT_FILENO) > 0 ? strchr(name, '[') : NULL;
    struct text kept = {0};
    for (const char *at = name; *at != '\0'; at++) {
        text_add_char(&kept, *at);
        const size_t key = strcspn(at + 1, "=,]");
        if (cell != NULL && (at == cell || (at > cell && *at == ',')) && at[1 + key] == '=')
            at += key + 1;
    }
    text_add_plain(out, text_string(&kept));
    text_free(&kept);
}

int print_name_width(int width, const char *name)
{
    struct text listed = {0};
    add_listed_name(&listed, name);
    int characters = 0;
    for (size_t i = 0; i < listed.length && characters < WIDEST_NAME; i++)
        characters += (listed.data[i] & 0xC0) != 0x80;
    text_free(&listed);
    return characters > width ? characters : width;
}

static void add_violations(struct text *out, struct database *db, int64_t id, const char *separator)
{
    DB_FOR_ROWS (
        row, db,
        "SELECT kind, cuts, EXISTS (SELECT 1 FROM expectations WHERE scenario_id = ?1 AND"
        " name = 'violation.' || kind) FROM violations WHERE scenario_id = ?1 ORDER BY cuts DESC, kind",
        id) {
        text_add(out, separator);
        text_add_count(out, db_count(row, 1));
        text_printf(out, " %s%s", db_text(row, 0), db_count(row, 2) != 0 ? " (expected)" : "");
        separator = ", ";
    }
}

void print_line(struct database *db, int64_t scenario_id, int name_width)
{
    struct text out = {0};
    struct text cuts = {0};
    DB_FOR_ROWS (row, db,
                 "SELECT cuts, cuts_left_out, years, (SELECT group_concat(name, ', ') FROM expectations"
                 " WHERE scenario_id = ?1 AND NOT met), verdict = 'pass', complete, name FROM summary"
                 " WHERE scenario_id = ?1",
                 scenario_id) {
        const int padding = name_width - print_name_width(0, db_text(row, 6));
        add_verdict(&out, db_count(row, 4) != 0, db_count(row, 5) != 0);
        add_listed_name(&out, db_text(row, 6));
        text_add_counted(&cuts, db_count(row, 0), "cut");
        text_printf(&out, " %*s", padding + CUTS_WIDTH,
                    db_count(row, 0) > 0 ? text_string(&cuts) : "no cuts");
        if (db_count(row, 1) > 0) {
            text_add(&out, " (");
            add_share(&out, db_count(row, 0), db_count(row, 1));
            text_add(&out, ")");
        }
        if (!isnan(db_real(row, 2))) {
            text_add(&out, "  life ");
            text_add_duration(&out, db_real(row, 2) * seconds_per_year);
        }
        add_violations(&out, db, scenario_id, "  ");
        if (*db_text(row, 3) != '\0')
            text_printf(&out, "  missed %s", db_text(row, 3));
    }
    text_add_char(&out, '\n');
    text_free(&cuts);
    flush(&out);
}

/* ---- One scenario in full ---- */

static void add_workload(struct text *out, struct database *db, int64_t id)
{
    DB_FOR_ROWS (
        row, db,
        "SELECT store, coalesce(c.name, 'flash'), pages, bytes, changes, programmed_bytes, erases,"
        " worst_page_erases FROM scenarios JOIN chips AS c ON scenario_id = id WHERE id = ?",
        id) {
        add_label(out, "store");
        text_add_plain(out, db_text(row, 0));
        text_add(out, " on ");
        text_add_plain(out, db_text(row, 1));
        text_add(out, ", ");
        text_add_size(out, db_count(row, 3));
        text_add(out, " in ");
        text_add_counted(out, db_count(row, 2), "page");
        add_label(out, "workload");
        text_add_counted(out, db_count(row, 4), "change");
        text_add(out, ": ");
        text_add_counted(out, db_count(row, 5), "byte");
        text_add(out, " programmed, ");
        text_add_counted(out, db_count(row, 6), "erase");
        if (db_count(row, 7) > 0) {
            text_add(out, ", ");
            text_add_count(out, db_count(row, 7));
            text_add(out, " on the worst page");
        }
    }
}

static void add_cuts(struct text *out, struct database *db, int64_t id)
{
    DB_FOR_ROWS (
        row, db,
        "SELECT cuts, cuts_run, cuts_left_out, violations, complete FROM summary WHERE scenario_id = ?",
        id) {
        add_label(out, "cuts");
        if (db_count(row, 0) == 0) {
            text_add(out, db_count(row, 3) > 0 ? "none: the store fails without any" : "none");
            continue;
        }
        text_add_count(out, db_count(row, 0));
        if (db_count(row, 2) > 0) {
            text_add(out, ", which is ");
            add_share(out, db_count(row, 0), db_count(row, 2));
            text_add(out, " of all");
        } else if (db_count(row, 4) != 0) {
            text_add(out, ", exhaustive");
        }
        if (db_count(row, 1) < db_count(row, 0)) {
            text_add(out, " (");
            text_add_count(out, db_count(row, 1));
            text_add(out, " run, the rest proved equal)");
        }
        add_label(out, "found");
        text_add(out, db_count(row, 3) == 0 ? "no violation" : "");
        add_violations(out, db, id, "");
    }
}

static void add_life(struct text *out, struct database *db, int64_t id)
{
    DB_FOR_ROWS (
        row, db,
        "SELECT years, changes_per_day, boots_per_day, note,"
        " note LIKE '%rough.', measured_life_changes,"
        " (SELECT second_hand FROM chip_figures WHERE scenario_id = ?1 AND figure = 'endurance')"
        " FROM endurance WHERE scenario_id = ?1 AND (status <> 'no_duty' OR measured_life_changes)",
        id) {
        add_label(out, "life");
        if (!isnan(db_real(row, 0))) {
            text_add(out, db_count(row, 4) != 0 ? "roughly " : "");
            text_add_duration(out, db_real(row, 0) * seconds_per_year);
            text_add(out, " at ");
            text_add_figure(out, db_real(row, 1));
            text_add(out, " changes");
            if (db_real(row, 2) > 0) {
                text_add(out, " and ");
                text_add_figure(out, db_real(row, 2));
                text_add(out, " boots");
            }
            text_add(out, db_count(row, 6) != 0 ? " a day, by a second-hand rating" : " a day");
        } else if (db_count(row, 5) == 0) {
            add_prose(out, db_text(row, 3), MARGIN);
        }
        if (db_count(row, 5) > 0) {
            text_add(out, isnan(db_real(row, 0)) ? "worn out after " : "; worn out after ");
            text_add_counted(out, db_count(row, 5), "change");
        }
    }
}

static void add_costs(struct text *out, struct database *db, int64_t id)
{
    DB_FOR_ROWS (row, db,
                 "SELECT changes_per_erase, write_amplification, worst_stall_ms FROM summary WHERE "
                 "scenario_id = ?",
                 id) {
        if (!isnan(db_real(row, 0))) {
            add_label(out, "wear");
            text_add_figure(out, db_real(row, 0));
            text_add(out, " changes for each erase of the worst page");
            if (!isnan(db_real(row, 1))) {
                text_add(out, "; write amplification ");
                text_add_figure(out, db_real(row, 1));
            }
        }
        if (!isnan(db_real(row, 2))) {
            add_label(out, "stall");
            text_add_duration(out, db_real(row, 2) / 1e3);
            text_add(out, " at worst");
        }
    }
}

static void add_failures(struct text *out, struct database *db, int64_t id, uint64_t most_causes,
                         bool with_met)
{
    DB_FOR_ROWS (row, db,
                 "SELECT met, message FROM expectations WHERE scenario_id = ? ORDER BY met DESC", id) {
        const bool missed = db_real(row, 0) == 0;
        if (missed || with_met) {
            add_label(out, missed ? "MISSED" : isnan(db_real(row, 0)) ? "open" : "met");
            add_prose(out, db_text(row, 1), MARGIN);
        }
    }
    uint64_t causes = 0;
    DB_FOR_ROWS (row, db,
                 "SELECT kind, cuts, title, message, replay, cut = 'uncut' FROM bugs"
                 " WHERE scenario_id = ? ORDER BY cuts DESC, cause",
                 id) {
        if (++causes > most_causes)
            continue;
        text_printf(out, "\n\n  %s in ", db_text(row, 0));
        if (db_count(row, 5) != 0)
            text_add(out, "the uncut run");
        else
            text_add_counted(out, db_count(row, 1), "cut");
        text_add(out, ": ");
        add_prose(out, db_text(row, 2), 4);
        text_add(out, "\n    ");
        add_prose(out, db_text(row, 3), 4);
        text_add(out, "\n    $ ");
        text_add_plain(out, db_text(row, 4));
    }
    if (causes > most_causes) {
        text_add(out, "\n\n  The report has ");
        text_add_counted(out, causes - most_causes, "more cause");
        text_add_char(out, '.');
    }
    text_add_char(out, '\n');
}

void print_details(struct database *db, int64_t scenario_id)
{
    struct text out = {0};
    add_heading(&out, db, scenario_id);
    add_workload(&out, db, scenario_id);
    add_cuts(&out, db, scenario_id);
    add_life(&out, db, scenario_id);
    add_costs(&out, db, scenario_id);
    add_failures(&out, db, scenario_id, MOST_CAUSES, true);
    flush(&out);
}

/* ---- The end of a run ---- */

static void add_failed_scenarios(struct text *out, struct database *db, int64_t run_id)
{
    uint64_t failed = 0;
    DB_FOR_ROWS (row, db,
                 "SELECT s.id FROM scenarios AS s JOIN runs AS r ON r.id = run_id"
                 " WHERE run_id = ? AND planned > 1 AND verdict = 'fail' AND s.complete ORDER BY s.id",
                 run_id) {
        if (++failed > MOST_SCENARIOS)
            continue;
        text_add_char(out, '\n');
        add_heading(out, db, sqlite3_column_int64(row, 0));
        add_failures(out, db, sqlite3_column_int64(row, 0), FEW_CAUSES, false);
    }
    if (failed > MOST_SCENARIOS) {
        text_add(out, "\nThe report has ");
        text_add_counted(out, failed - MOST_SCENARIOS, "more failed scenario");
        text_add(out, ".\n");
    }
}

static void add_totals(struct text *out, sqlite3_stmt *row)
{
    static const char *const words[] = {"failed", "passed", "not finished", "not exhaustive"};
    const bool complete = db_count(row, 4) != 0;
    const char *separator = "";
    text_add_char(out, '\n');
    add_verdict(out, complete && db_count(row, 0) == 0, complete || db_count(row, 0) > 0);
    for (int i = 0; i < (int)COUNT_OF(words); i++)
        if (db_count(row, i) > 0) {
            text_printf(out, "%s%" PRIu64 " %s", separator, db_count(row, i), words[i]);
            separator = ", ";
        }
    text_add(out, "; ");
    text_add_counted(out, db_count(row, 5), "cut");
    text_add(out, " in ");
    text_add_duration(out, db_real(row, 6));
    if (db_count(row, 8) > 1)
        text_printf(out, "; shard %" PRIu64 "/%" PRIu64, db_count(row, 7), db_count(row, 8));
    if (db_count(row, 9) > 1)
        text_printf(out, " over %" PRIu64 " shards", db_count(row, 9));
    text_add(out, complete ? "\n" : "; interrupted\n");
}

void print_closing(struct database *db, int64_t run_id)
{
    struct text out = {0};
    add_failed_scenarios(&out, db, run_id);
    DB_FOR_ROWS (row, db,
                 "SELECT total(verdict = 'fail' AND m.complete), total(verdict = 'pass'),"
                 " planned - total(m.complete),"
                 " total(m.complete AND NOT exhaustive), r.complete,"
                 " coalesce(sum(cuts), 0), r.seconds, shard, shards, merged_shards"
                 " FROM runs AS r LEFT JOIN summary AS m ON run_id = r.id WHERE r.id = ?",
                 run_id) {
        add_totals(&out, row);
        const bool is_shard = db_count(row, 8) > 1;
        text_add(&out,
                 is_shard ? "Next: brownout merge --db all.db " : "Next: brownout report --out report");
        if (is_shard || strcmp(db->path, DB_DEFAULT_PATH) != 0) {
            text_add(&out, is_shard ? "" : " --db ");
            text_add_shell(&out, db->path);
        }
        text_add(&out, is_shard ? " ...\n" : "\n");
    }
    flush(&out);
}
