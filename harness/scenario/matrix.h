/* A file's `matrix`, with `--set` applied to it, and the trees of its cells.
 *
 * 1. A file without a matrix has one cell, with no axes.
 * 2. Cells come in the order of the file, the last axis changing fastest.
 * 3. A cell is the file, then each axis's choice in turn, then each `--set` in turn.
 */
#ifndef HARNESS_SCENARIO_MATRIX_H
#define HARNESS_SCENARIO_MATRIX_H

#include "harness/scenario/axis.h"
#include "harness/scenario/override.h"

struct matrix {
    struct axis axes[MAX_AXES];
    size_t axis_count;
    size_t cell_count; /* excluded ones too */
    const struct rule *rules;
    size_t rule_count;
    const struct override *overrides;
    size_t override_count;
};

bool read_matrix(struct reader *reader, const struct node *root, struct overrides overrides,
                 struct matrix *matrix);
const struct choice *matrix_choice(const struct matrix *matrix, size_t cell, size_t axis);
bool matrix_excludes(const struct matrix *matrix, size_t cell);
const struct node *matrix_cell(struct reader *reader, const struct matrix *matrix, size_t cell,
                               const struct node *root);

#endif
