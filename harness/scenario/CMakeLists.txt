brownout_library(
  brownout_scenario
  SOURCES axis.c cell.c csv.c document.c encoding.c flash.c folder.c matrix.c memo.c node.c override.c
          quantity.c reader.c recording.c scenario.c sections.c steps.c syntax.c vocabulary.c write.c
  LIBS brownout_workload brownout_simflash Brownout::yaml m)

foreach(part forms matrix recording sections steps)
  brownout_test(test_scenario_${part} SOURCES tests/test_${part}.c tests/support.c LIBS brownout_scenario)
endforeach()
if(BROWNOUT_TESTS)
  brownout_program(parse_scenario SOURCES tests/parse.c LIBS brownout_scenario)
endif()
foreach(part commands limits schema)
  brownout_cli_test(scenario_${part} tests/test_${part}.sh)
endforeach()
brownout_fuzzer(fuzz_scenario SOURCES tests/fuzz_scenario.c
                LIBS brownout_scenario -Wl,--wrap=access,--wrap=file_read
                CORPUS tests/samples/good tests/samples/fuzz DICT tests/scenario.dict)
brownout_fuzzer(fuzz_recording SOURCES tests/fuzz_recording.c LIBS brownout_scenario
                CORPUS tests/samples/csv)
