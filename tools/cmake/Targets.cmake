# One function for each kind of target in this tree. Those for tests and fuzzers do nothing when
# their kind is switched off, so callers need no conditions.

# Gives a target of the product its include paths and warnings.
function(_brownout_source target)
  _brownout_includes(${target})
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow
                                             -Wstrict-prototypes)
    if(BROWNOUT_WERROR)
      target_compile_options(${target} PRIVATE -Werror)
    endif()
  endif()
endfunction()

function(_brownout_includes target)
  target_include_directories(
    ${target} PRIVATE "${Brownout_SOURCE_DIR}" "${Brownout_SOURCE_DIR}/core/include"
                      "${Brownout_SOURCE_DIR}/simflash/include"
                      "${Brownout_SOURCE_DIR}/harness/include")
endfunction()

# Registers a test, with the build's `brownout` first on its PATH.
function(_brownout_register name labels timeout)
  if(NOT timeout)
    set(timeout 300)
  endif()
  set(environment
      "PATH=${Brownout_BINARY_DIR}:$ENV{PATH}"
      "BROWNOUT_SOURCE_DIR=${Brownout_SOURCE_DIR}"
      "BROWNOUT_BUILD_DIR=${Brownout_BINARY_DIR}"
      "BROWNOUT_SANITIZED=$<BOOL:${BROWNOUT_SANITIZE}>")
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS "${labels}" TIMEOUT ${timeout}
                                          ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
endfunction()

# brownout_library(<name> SOURCES <file>... [LIBS <target>...])
# A static library. A folder `include` beside it holds its public headers.
function(brownout_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBS")
  add_library(${name} STATIC ${arg_SOURCES})
  _brownout_source(${name})
  target_link_libraries(${name} PUBLIC ${arg_LIBS})
  if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/include")
    target_include_directories(${name}
                               PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
  endif()
endfunction()

# brownout_program(<name> SOURCES <file>... [LIBS <target>...])
function(brownout_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBS")
  add_executable(${name} ${arg_SOURCES})
  _brownout_source(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBS})
endfunction()

# brownout_plugin(<name> SOURCES <file>... [LIBS <target>...] [OUTPUT <path>] [NO_SANITIZE])
# A store's adapter. OUTPUT is relative to the top of the build tree, as in stores/map.so; the
# default is <name>.so in the current build folder. Those under stores/ are the built-in stores.
function(brownout_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "NO_SANITIZE" "OUTPUT" "SOURCES;LIBS")
  add_library(${name} MODULE ${arg_SOURCES})
  _brownout_source(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBS})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".so")
  if(arg_OUTPUT)
    get_filename_component(folder "${Brownout_BINARY_DIR}/${arg_OUTPUT}" DIRECTORY)
    get_filename_component(stem "${arg_OUTPUT}" NAME_WLE)
    set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${folder}"
                                             OUTPUT_NAME "${stem}")
    if(arg_OUTPUT MATCHES "^stores/")
      set_property(GLOBAL APPEND PROPERTY BROWNOUT_STORES ${name})
    endif()
  endif()
  if(arg_NO_SANITIZE AND BROWNOUT_SANITIZE)
    target_compile_options(${name} PRIVATE -fno-sanitize=all)
    target_link_options(${name} PRIVATE -fno-sanitize=all)
  endif()
endfunction()

# brownout_test(<name> SOURCES <file>... [LIBS <target>...] [DEPENDS <target>...]
#               [ARGS <word>...] [LABELS <label>...] [TIMEOUT <seconds>])
# A cmocka program. BROWNOUT_SOURCE_DIR and BROWNOUT_BUILD_DIR are defined as strings.
function(brownout_test name)
  if(NOT BROWNOUT_TESTS OR NOT TARGET Brownout::cmocka)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "SOURCES;LIBS;DEPENDS;ARGS;LABELS")
  add_executable(${name} ${arg_SOURCES})
  _brownout_includes(${name})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wno-unused-parameter -UNDEBUG)
  target_compile_definitions(${name} PRIVATE BROWNOUT_SOURCE_DIR="${Brownout_SOURCE_DIR}"
                                             BROWNOUT_BUILD_DIR="${Brownout_BINARY_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LIBS} Brownout::cmocka)
  if(arg_DEPENDS)
    add_dependencies(${name} ${arg_DEPENDS})
  endif()
  _brownout_register(${name} "${arg_LABELS}" "${arg_TIMEOUT}" ${name} ${arg_ARGS})
endfunction()

# brownout_cli_test(<name> <script> [ARGS <word>...] [LABELS <label>...] [TIMEOUT <seconds>])
# A bash script, which starts by sourcing tools/tests/lib.sh.
function(brownout_cli_test name script)
  if(NOT BROWNOUT_TESTS)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "TIMEOUT" "ARGS;LABELS")
  get_filename_component(script "${script}" ABSOLUTE)
  _brownout_register(${name} "${arg_LABELS}" "${arg_TIMEOUT}" bash "${script}" ${arg_ARGS})
endfunction()

# brownout_fuzzer(<name> SOURCES <file>... [LIBS <target>...] [CORPUS <folder>...]
#                 [DICT <file>] [RUNS <count>])
# A libFuzzer program, and its short seeded pass as a test labelled `fuzz`. CORPUS is only read.
function(brownout_fuzzer name)
  if(NOT BROWNOUT_FUZZ)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "DICT;RUNS" "SOURCES;LIBS;CORPUS")
  add_executable(${name} ${arg_SOURCES})
  _brownout_includes(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBS})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${name})

  if(NOT arg_RUNS)
    set(arg_RUNS 20000)
  endif()
  set(found "${CMAKE_CURRENT_BINARY_DIR}/${name}.corpus")
  file(MAKE_DIRECTORY "${found}")
  set(words -seed=1 -runs=${arg_RUNS} -max_total_time=20 -timeout=20 "${found}")
  foreach(folder IN LISTS arg_CORPUS)
    get_filename_component(folder "${folder}" ABSOLUTE)
    list(APPEND words "${folder}")
  endforeach()
  if(arg_DICT)
    get_filename_component(dictionary "${arg_DICT}" ABSOLUTE)
    list(APPEND words "-dict=${dictionary}")
  endif()
  _brownout_register(${name} fuzz "" ${name} ${words})
endfunction()
