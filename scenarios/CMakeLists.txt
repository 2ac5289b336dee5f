add_subdirectory(guide)
add_subdirectory(specimens)

brownout_cli_test(examples tests/examples.sh)
foreach(file stores full wrap)
  brownout_cli_test(torture_${file} tests/torture.sh ARGS ${file}.yaml LABELS torture TIMEOUT 900)
endforeach()
if(BROWNOUT_TESTS)
  set_tests_properties(torture_stores PROPERTIES COST 1000) # the longest starts first
endif()
# Short enough for the sanitizers.
brownout_cli_test(stores_soak tests/torture.sh
                  ARGS stores.yaml --set matrix.fault=soak --set matrix.flash=stm32l476-small --set cuts.soak=500)
