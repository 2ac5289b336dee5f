# harness/engine
