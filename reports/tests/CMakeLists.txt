brownout_test(test_report_escape SOURCES test_escape.c LIBS brownout_reports)
brownout_test(test_report_format SOURCES test_format.c LIBS brownout_reports)

if(BROWNOUT_TESTS)
  brownout_plugin(ring_store SOURCES ring_store.c)
endif()
foreach(name compare files large names paper selection verdicts)
  brownout_cli_test(reports/${name} ${name}.sh)
endforeach()
