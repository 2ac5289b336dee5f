# harness/stores
