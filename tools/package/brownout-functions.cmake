# Functions for projects that use Brownout, through find_package or add_subdirectory.

# brownout_add_adapter(<name> <source>...)
# Builds <name>.so for the host, as a store that scenarios can load.
function(brownout_add_adapter name)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "The adapter ${name} runs on the host: add it in a build for the host")
  endif()
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".so")
  target_link_libraries(${name} PRIVATE Brownout::adapter)
endfunction()

# brownout_add_scenario(<file or folder> [NAME <test>] [ADAPTER <target>] [ARGS <word>...])
# Adds a test that runs the scenario, with ADAPTER as its `store.plugin`, and ARGS for `brownout run`.
# Results accumulate in brownout.db at the top of the build tree.
function(brownout_add_scenario scenario)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME;ADAPTER" "ARGS")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "brownout_add_scenario: unexpected '${arg_UNPARSED_ARGUMENTS}'")
  endif()
  get_filename_component(scenario "${scenario}" ABSOLUTE)
  if(NOT arg_NAME)
    get_filename_component(arg_NAME "${scenario}" NAME_WLE)
  endif()
  if(arg_ADAPTER)
    list(APPEND arg_ARGS --set "store.plugin=$<TARGET_FILE:${arg_ADAPTER}>")
  endif()

  if(TARGET Brownout::brownout)
    set(program "$<TARGET_FILE:Brownout::brownout>")
  else()
    find_program(BROWNOUT_PROGRAM brownout NO_CMAKE_FIND_ROOT_PATH)
    if(NOT BROWNOUT_PROGRAM)
      message(FATAL_ERROR "brownout_add_scenario needs the brownout command: install it, set "
                          "BROWNOUT_PROGRAM to its path, or set BROWNOUT_HOST=ON to build it")
    endif()
    set(program "${BROWNOUT_PROGRAM}")
  endif()

  add_test(NAME "${arg_NAME}"
           COMMAND "${program}" run "${scenario}" --db "${CMAKE_BINARY_DIR}/brownout.db" ${arg_ARGS})
  set_tests_properties("${arg_NAME}" PROPERTIES LABELS brownout)
endfunction()
