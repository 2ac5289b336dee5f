brownout_library(
  brownout_results
  SOURCES cost.c endurance.c histogram.c history.c meter.c result.c trend.c
  LIBS brownout_base brownout_scenario m)
