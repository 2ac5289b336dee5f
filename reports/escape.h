/* Writes any bytes as text that a format cannot take for its own syntax.
 *
 * The output is always valid UTF-8. A control character becomes its picture (U+2400 on); an invalid
 * byte, or a character that reorders or breaks lines unseen, becomes U+FFFD.
 */
#ifndef REPORTS_ESCAPE_H
#define REPORTS_ESCAPE_H

#include <stddef.h>
#include <stdio.h>

enum escape {
    ESCAPE_PLAIN,     /* one line of a terminal or a code block */
    ESCAPE_XML,       /* one line of HTML or XML, as content or as a quoted attribute */
    ESCAPE_XML_LINES, /* the same, but line breaks and tabs stay */
    ESCAPE_MARKDOWN,  /* inside a line or a table cell, never at the start of a line */
    ESCAPE_CSV,       /* a whole field that no spreadsheet takes for a formula */
    ESCAPE_GNUPLOT,   /* a whole string literal */
    ESCAPE_TIC,       /* the same for a tic label, which gnuplot reads as a format */
    ESCAPE_SHELL      /* a whole word that bash reads back as the very same bytes */
};

void escape_write(FILE *out, enum escape style, const char *text, size_t size);

#endif
