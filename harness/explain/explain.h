/* Puts failures into words, and groups them by cause.
 *
 * A cause is a pure function of one failure, and holds no address, key or count. So workers and shards
 * agree on causes without talking, and their number does not grow with the number of cuts.
 */
#ifndef HARNESS_EXPLAIN_EXPLAIN_H
#define HARNESS_EXPLAIN_EXPLAIN_H

#include "harness/base/text.h"
#include "harness/engine/failure.h"

struct scenario;

/* Equal for failures of one cause. Quick: it suits `engine_options.cause`. */
uint64_t explain_cause(const struct failure *failure);
/* One line that is the same for every failure of the cause. */
void explain_title(struct text *out, const struct failure *failure);

/* A few sentences on one line: what went wrong, where the fault fell, and when it showed. */
void explain_message(struct text *out, const struct failure *failure);
/* The same, with `separator` between the sentences. */
void explain_sentences(struct text *out, const struct failure *failure, const char *separator);

/* The shell command that replays `cut`, from the folder in which the scenario was named. */
void explain_command(struct text *out, const struct scenario *scenario, const struct cut *cut);

/* Words the failure and adds it to `result`, with `cuts` more for its cause. */
void explain_file(const struct scenario *scenario, const struct failure *failure, uint64_t cuts,
                  struct result *result);

#endif
