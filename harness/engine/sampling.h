/* Chooses among a plan's cuts, for `cuts.sample` and for a time limit.
 *
 * 1. Each cut has a key, drawn from the seed and its place: the more it is favoured, the smaller.
 * 2. A sample is the cuts below some key. A deeper cut is in it if all the cuts on its way are.
 * 3. Under a time limit the sample grows round by round, each round over the whole workload.
 */
#ifndef HARNESS_ENGINE_SAMPLING_H
#define HARNESS_ENGINE_SAMPLING_H

#include "harness/engine/plan.h"

/* Applies `cuts.sample`. Comes before sharding, and after `branching` is set. */
void sampling_choose(struct plan *plan);
/* For a time limit. Comes after sharding. */
void sampling_rounds(struct plan *plan);

struct band sampling_band(const struct plan *plan, uint32_t round);
/* How many deeper cuts there are thought to be, if a `share` of the cuts at each depth is taken. */
uint64_t sampling_nested(const struct plan *plan, double share);
/* How many cuts the sample is thought to hold. */
uint64_t sampling_total(const struct plan *plan);

/* The seed of a stretch: of the operation that the last point of `cut` names. */
uint64_t sampling_seed(const struct plan *plan, const struct cut *cut);
/* What a unit of the sweep cuts at depth 1. */
struct stretch sampling_stretch(const struct plan *plan, const struct unit *unit);
/* Whether an error or a trial of bit rot is in the band. */
bool sampling_holds(const struct plan *plan, const struct cut *cut, struct band band);
/* How many cuts of depth 1 the unit has in the band. */
uint64_t sampling_count_band(const struct plan *plan, const struct unit *unit, struct band band);

#endif
