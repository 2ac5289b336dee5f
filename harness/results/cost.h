/* What some work cost the flash. */
#ifndef HARNESS_RESULTS_COST_H
#define HARNESS_RESULTS_COST_H

#include <stdint.h>

struct flash_cost {
    uint64_t read_bytes;
    uint64_t programmed_bytes;
    uint64_t erases;
    /* Time by the chip's typical and maximum figures. A figure that the chip lacks adds nothing;
     * what is unknown is worked out from the chip when the cost is stored. */
    uint64_t typical_ns;
    uint64_t maximum_ns;
};

#endif
