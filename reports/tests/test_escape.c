#include "reports/escape.h"
#include "reports/output.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

static char *escaped(enum escape style, const char *text, size_t size)
{
    struct bytes result;
    FILE *out = output_start(&result);
    escape_write(out, style, text, size);
    output_finish(out);
    assert_int_equal(strlen(result.data), result.size);
    return result.data;
}

static void each_format_quotes_its_own_syntax(void **state)
{
    static const struct {
        enum escape style;
        const char *text, *wanted;
    } cases[] = {
        {ESCAPE_PLAIN, "é\x1b[2J\n\x7f", "é␛[2J␊␡"},
        {ESCAPE_PLAIN, "a\xff\xc3z", "a��z"},
        {ESCAPE_PLAIN, "\xc0\xbc", "��"},           /* an overlong '<' */
        {ESCAPE_PLAIN, "\xed\xa0\x80", "���"},      /* a surrogate */
        {ESCAPE_PLAIN, "\xf4\x90\x80\x80", "����"}, /* past U+10FFFF */
        {ESCAPE_PLAIN, "\xe2\x82", "��"},
        {ESCAPE_PLAIN, "\xc2\x9b\xe2\x80\xa8\xef\xbf\xbf🔋", "���🔋"},
        {ESCAPE_XML, "<a b=\"c\" d='e'>&\n", "&lt;a b=&quot;c&quot; d=&#39;e&#39;&gt;&amp;␊"},
        {ESCAPE_XML_LINES, "a\r\n\tb\r]]>", "a\n\tb␍]]&gt;"},
        {ESCAPE_MARKDOWN, "`a`|*b*<i>[c](d)\\", "\\`a\\`\\|\\*b\\*\\<i\\>\\[c\\](d)\\\\"},
        {ESCAPE_MARKDOWN, "a: b://c @d #1\n", "a: b\\://c \\@d \\#1␊"},
        {ESCAPE_CSV, "a,\"b\"", "\"a,\"\"b\"\"\""},
        {ESCAPE_CSV, "=1+1", "\"'=1+1\""},
        {ESCAPE_CSV, "  @x", "\"'  @x\""},
        {ESCAPE_CSV, "+1", "\"'+1\""},
        {ESCAPE_CSV, "-1", "\"'-1\""},
        {ESCAPE_CSV, "\t=1", "\"␉=1\""},
        {ESCAPE_GNUPLOT, "`a` @b \"'%;", "\"\\0140a\\0140 \\0100b \\0042\\0047\\0045\\0073\""},
        {ESCAPE_TIC, "5%", "\"5%\\0045\""},
        {ESCAPE_SHELL, "a/b.yaml", "a/b.yaml"},
        {ESCAPE_SHELL, "", "''"},
        {ESCAPE_SHELL, "it's `é`", "'it'\\''s `é`'"},
        {ESCAPE_SHELL, "a\n'\xff", "$'a\\012\\047\\377'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *found = escaped(cases[i].style, cases[i].text, strlen(cases[i].text));
        assert_string_equal(found, cases[i].wanted);
        free(found);
    }
}

static void assert_utf8(iconv_t decoder, char *text)
{
    char wide[4096];
    char *to = wide;
    size_t left = strlen(text);
    size_t room = sizeof wide;
    assert_int_equal(iconv(decoder, &text, &left, &to, &room), 0);
}

static void any_bytes_become_one_line_of_utf8(void **state)
{
    static const char *const banned[ESCAPE_SHELL + 1] = {
        [ESCAPE_XML] = "<>\"'", [ESCAPE_GNUPLOT] = "`@'$#;{}%", [ESCAPE_TIC] = "`@'$#;{}"};
    iconv_t decoder = iconv_open("UTF-32LE", "UTF-8");
    unsigned short seed[3] = {1, 2, 3};
    for (int round = 0; round < 5000; round++) {
        char text[12];
        for (size_t i = 0; i < sizeof text; i++)
            text[i] = (char)(nrand48(seed) >> 8);
        for (enum escape style = 0; style <= ESCAPE_SHELL; style++) {
            char *found = escaped(style, text, sizeof text);
            assert_utf8(decoder, found);
            assert_null(strpbrk(found, banned[style] != NULL ? banned[style] : ""));
            for (const char *at = found; *at != '\0'; at++)
                assert_true((unsigned char)*at >= ' ' ||
                            (style == ESCAPE_XML_LINES && strchr("\n\t", *at)));
            free(found);
        }
    }
    iconv_close(decoder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_quotes_its_own_syntax),
        cmocka_unit_test(any_bytes_become_one_line_of_utf8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
