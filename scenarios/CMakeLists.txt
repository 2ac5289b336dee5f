add_subdirectory(guide)
add_subdirectory(specimens)

brownout_cli_test(examples tests/examples.sh)
foreach(file stores full wrap)
  brownout_cli_test(torture_${file} tests/torture.sh ARGS ${file}.yaml LABELS torture TIMEOUT 900)
endforeach()
# Short enough for the sanitizers.
brownout_cli_test(stores_soak tests/torture.sh
                  ARGS stores.yaml --set matrix.fault=soak --set matrix.flash=stm32l476-small --set cuts.soak=500)
