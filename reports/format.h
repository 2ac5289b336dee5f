/* SQL functions that word figures for people. Each gives NULL for NULL, so unknown stays unknown.
 *
 *   counted(1234)          1,234          counted(2, 'cut')   2 cuts
 *   figure(3.14159)        3.14           size_text(4096)     4 KiB
 *   time_text(0.041)       41 µs          life_text(0.5)      183 days
 *   energy_text(1500)      1.5 J          share_text(1, 8)    12.5%
 *   shell_word('a b')      'a b'          slug('A b/c')       a-b-c
 *
 * A figure has three significant digits. Given a rival as a second argument, it has as many more as it
 * takes to tell the two apart. A share reads 0% or 100% only if it is exactly that.
 */
#ifndef REPORTS_FORMAT_H
#define REPORTS_FORMAT_H

#include <sqlite3.h>
#include <stdbool.h>

bool format_register(sqlite3 *db);

#endif
