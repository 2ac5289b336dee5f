# harness/model
