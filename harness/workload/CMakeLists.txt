brownout_library(brownout_workload SOURCES survey.c value.c workload.c LIBS brownout_base)
brownout_test(test_workload_value SOURCES tests/test_value.c LIBS brownout_workload)
