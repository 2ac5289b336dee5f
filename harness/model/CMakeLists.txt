brownout_library(brownout_model SOURCES map.c model.c queue.c steps.c world.c LIBS brownout_workload)
brownout_test(test_model SOURCES tests/test_model.c LIBS brownout_model)
