# harness/explain
