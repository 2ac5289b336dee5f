# harness/base
