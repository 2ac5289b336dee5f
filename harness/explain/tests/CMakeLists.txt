set(specimens "${Brownout_SOURCE_DIR}/scenarios/specimens")
brownout_plugin(
  two_bugs
  SOURCES "${specimens}/torn_record.c" "${specimens}/header_first.c"
          $<TARGET_OBJECTS:specimen_sound> $<TARGET_OBJECTS:specimen_map>)

brownout_test(test_explain SOURCES test_explain.c LIBS brownout_explain)
brownout_cli_test(replay replay.sh)
brownout_cli_test(replay_shrink shrink.sh)
brownout_cli_test(replay_debugging debugging.sh LABELS tools)
