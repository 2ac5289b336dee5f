brownout_library(
  brownout_scenario
  SOURCES axis.c cell.c csv.c document.c encoding.c flash.c folder.c matrix.c memo.c node.c override.c
          quantity.c reader.c recording.c scenario.c sections.c steps.c syntax.c vocabulary.c write.c
  LIBS brownout_workload brownout_simflash Brownout::yaml m)
