# harness/scenario
