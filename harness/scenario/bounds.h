/* How much input is too much. docs/scenarios.md states the same figures. */
#ifndef HARNESS_SCENARIO_BOUNDS_H
#define HARNESS_SCENARIO_BOUNDS_H

enum {
    MAX_YAML_BYTES = 16 << 20,
    MAX_YAML_NESTING = 32,
    MAX_YAML_VALUES = 1000000,     /* with every alias written out */
    MAX_EXPANDED_BYTES = 64 << 20, /* likewise */
    MAX_MAPPING_KEYS = 256,
    MAX_RECORDING_BYTES = 128 << 20,
    MAX_REGION_BYTES = 256 << 20,
    MAX_IMAGE_BYTES = 3 * MAX_REGION_BYTES, /* room for Intel HEX */
    MAX_PAGES = 1 << 20,
    MAX_LAYOUT_RUNS = 256,
    MAX_VALUE_BYTES = 1 << 20,
    MAX_CALLS = 100000000, /* in one pass of a workload */
    MAX_KEYS = 2000000,
    MAX_STEPS = 1000000, /* in all the cells of a file */
    MAX_WEIGHT = 1000000,
    MAX_DEPTH = 8,
    MAX_AFTER = 1000000,
    MAX_AXES = 16,
    MAX_CELLS = 10000,
    MAX_NAME_BYTES = 1000,
};

#endif
