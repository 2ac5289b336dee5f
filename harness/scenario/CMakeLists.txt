brownout_library(brownout_scenario SOURCES vocabulary.c LIBS brownout_workload Brownout::yaml)
