/* Names one cut. With the scenario and its seed, the name fixes every bit of what happens.
 *
 *     uncut                     the run without faults
 *     prefix.12.5               tear `prefix` at byte 5 of flash operation 12 (both count from 0)
 *     prefix.end                after the last operation
 *     prefix.12.5+bits.0.3      then again, in operation 0 of the recovery or the change after it
 *     prefix.12.5+remove.bits.0.3   the same, in operation 0 of a removal made after the recovery
 *     error.prefix.12.5         the operation is torn and returns BO_IO, with the power on; a byte
 *                               equal to its length means that it completes and still returns BO_IO
 *     soak.0.731                cut 731 of the long life that began with cut 0
 *     rot.40.8195.6             bit 6 at address 8195 flips once 40 calls of the workload are done
 */
#ifndef HARNESS_ENGINE_CUT_H
#define HARNESS_ENGINE_CUT_H

#include <stdbool.h>
#include <stdint.h>

#define CUT_MAX_DEPTH 8
#define CUT_TEXT_SIZE (CUT_MAX_DEPTH * 40)
#define CUT_AT_END UINT32_MAX /* as an operation */

enum cut_kind { CUT_UNCUT, CUT_POWER, CUT_ERROR, CUT_SOAK, CUT_ROT };

struct cut_point {
    uint32_t operation; /* the first point counts from the first mount; later ones from their boot */
    uint32_t byte;
    uint8_t tear; /* simflash's number for it */
    bool removal; /* later points only: `operation` counts within a removal after the recovery */
};

struct cut {
    enum cut_kind kind;
    uint32_t depth; /* points in use: 1 or more for CUT_POWER, 1 for CUT_ERROR */
    struct cut_point points[CUT_MAX_DEPTH];
    struct {
        uint32_t first, number;
    } soak;
    struct {
        uint32_t call, address, bit;
    } rot;
};

/* Returns `text`. */
const char *cut_format(const struct cut *cut, char text[CUT_TEXT_SIZE]);
/* False if `text` is not a cut ID. */
bool cut_parse(const char *text, struct cut *cut);

/* Random bits for `point`, the last of `cut`. Earlier points count by their operations alone, so that
 * two cuts which end alike are also cut again alike. */
uint64_t cut_seed(const struct cut *cut, const struct cut_point *point, uint64_t seed);

#endif
