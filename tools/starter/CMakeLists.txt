# The files of `brownout init`: the scenarios here, and the guide's example store.

set(scenarios starter.yaml my_map.yaml my_queue.yaml my_steps.yaml)
set(sources kv.c kv.h kv_format.h kv_port.h map_adapter.c queue_adapter.c steps_adapter.c)
list(TRANSFORM scenarios PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
list(TRANSFORM sources PREPEND "${Brownout_SOURCE_DIR}/scenarios/guide/")
add_custom_command(
  OUTPUT starter.c
  COMMAND "${CMAKE_COMMAND}" "-DFILES=${scenarios};${sources}" -DOUTPUT=starter.c -P
          "${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake"
  DEPENDS embed.cmake ${scenarios} ${sources}
  VERBATIM)
brownout_library(brownout_starter SOURCES "${CMAKE_CURRENT_BINARY_DIR}/starter.c")

brownout_cli_test(cli_init tests/init.sh)
