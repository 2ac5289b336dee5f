brownout_library(
  brownout_engine
  SOURCES calls.c checks.c child.c crew.c cut.c device.c engine.c faults.c findings.c followups.c
          onward.c plan.c rehearsal.c request.c single.c soak.c subject.c sweep.c uncut.c work.c
          worker.c
  LIBS brownout_model brownout_plugin brownout_results brownout_scenario brownout_simflash m)

if(BROWNOUT_TESTS)
  add_subdirectory(tests)
endif()
