brownout_library(brownout_dump SOURCES dump.c hex.c LIBS brownout_scenario)
brownout_library(brownout_inspect SOURCES contents.c describe.c describe_json.c region.c survey.c
                 LIBS brownout_dump brownout_core)

brownout_test(test_hex SOURCES tests/test_hex.c LIBS brownout_dump)
foreach(name image inspect cuts)
  brownout_cli_test(dump/${name} tests/${name}.sh)
endforeach()
brownout_fuzzer(fuzz_hex SOURCES tests/fuzz_hex.c LIBS brownout_dump CORPUS tests/samples/hex)
brownout_fuzzer(fuzz_inspect SOURCES tests/fuzz_inspect.c LIBS brownout_inspect
                CORPUS tests/samples/raw RUNS 2000)
