/* Turns the meter's steady state into life, amplification and energy. NAN means unknown. */
#ifndef HARNESS_RESULTS_ENDURANCE_H
#define HARNESS_RESULTS_ENDURANCE_H

#include "harness/results/measures.h"

struct endurance {
    const char *status; /* projected, no_duty, no_rating, no_wear, too_short */
    char *note;         /* the caller frees it */
    double steady_from, steady_to;
    double changes_per_erase;
    double wear_spread;
    double write_amplification;
    double erase_amplification;
    double bytes_per_boot;
    double life_changes;
    double measured_life_changes;
    double years;
    double energy_mj_per_day;
};

struct endurance endurance_project(const struct scenario *scenario, const struct measures *measures);

#endif
