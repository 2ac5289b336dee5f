brownout_library(
  brownout_explain
  SOURCES cause.c chapters.c message.c shrink.c story.c torn_bytes.c words.c
  LIBS brownout_engine brownout_plugin brownout_results brownout_scenario)

if(BROWNOUT_TESTS)
  add_subdirectory(tests)
endif()
