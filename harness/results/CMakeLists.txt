# harness/results
