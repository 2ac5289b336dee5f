brownout_program(brownout SOURCES main.c cli.c LIBS brownout_base)
set_target_properties(brownout PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${Brownout_BINARY_DIR}")
get_property(stores GLOBAL PROPERTY BROWNOUT_STORES)
if(stores)
  add_dependencies(brownout ${stores})
endif()

# brownout_command(<name> [SOURCES <file>...] [LIBS <target>...]) adds cmd_<name>.c to the program.
function(brownout_command name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBS")
  target_sources(brownout PRIVATE cmd_${name}.c ${arg_SOURCES})
  target_link_libraries(brownout PRIVATE ${arg_LIBS})
endfunction()

brownout_command(run SOURCES outputs.c suite.c LIBS brownout_database brownout_explain)

brownout_command(replay LIBS brownout_explain)

brownout_command(report LIBS brownout_base brownout_reports)

brownout_command(merge LIBS brownout_database)

brownout_command(compare LIBS brownout_reports)

brownout_command(check LIBS brownout_engine brownout_database)

add_subdirectory(starter)
brownout_command(init LIBS brownout_starter)

brownout_command(list LIBS brownout_plugin brownout_scenario)

brownout_command(inspect LIBS brownout_inspect)

brownout_command(image LIBS brownout_explain)

add_subdirectory(tests)
