brownout_test(test_meter SOURCES test_meter.c LIBS brownout_database)
brownout_test(test_result SOURCES test_result.c LIBS brownout_database)

if(BROWNOUT_TESTS)
  brownout_plugin(paper_store SOURCES paper_store.c)
endif()
foreach(name paper run faults merge manual frozen life)
  brownout_cli_test(results/${name} ${name}.sh)
endforeach()
