# harness/workload
