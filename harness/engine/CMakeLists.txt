brownout_library(
  brownout_engine
  SOURCES audit.c boots.c changes.c checks.c child.c crew.c cut.c desk.c device.c engine.c faults.c
          findings.c followups.c isolate.c lots.c marks.c memo.c onward.c plan.c reads.c rehearsal.c
          request.c sampling.c single.c soak.c strike.c subject.c sweep.c sweep_others.c
          sweep_power.c uncut.c value_buffer.c work.c worker.c
  LIBS brownout_dump brownout_model brownout_plugin brownout_results brownout_scenario brownout_simflash m)

if(BROWNOUT_TESTS)
  add_subdirectory(tests)
endif()
