add_subdirectory(starter)

set(commands run replay report merge compare check init list inspect image)
list(TRANSFORM commands REPLACE "(.+)" "cmd_\\1.c")
brownout_program(
  brownout
  SOURCES main.c cli.c outputs.c suite.c ${commands}
  LIBS brownout_base brownout_database brownout_engine brownout_explain brownout_inspect
       brownout_plugin brownout_reports brownout_scenario brownout_starter)
set_target_properties(brownout PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${Brownout_BINARY_DIR}")
get_property(stores GLOBAL PROPERTY BROWNOUT_STORES)
add_dependencies(brownout ${stores})

add_subdirectory(tests)
