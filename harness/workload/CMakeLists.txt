brownout_library(brownout_workload SOURCES survey.c value.c workload.c LIBS brownout_base)
