# Language settings, instrumentation and dependencies for the whole tree.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

if(BROWNOUT_HOST OR top_level)
  include(GNUInstallDirs)
endif()
if(NOT BROWNOUT_HOST)
  set(BROWNOUT_TESTS OFF)
  return()
endif()

# The command finds its stores and headers relative to itself, so an installed tree can be moved.
set(BROWNOUT_STORES_DIR "${CMAKE_INSTALL_LIBDIR}/brownout/stores")
get_filename_component(stores "${BROWNOUT_STORES_DIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
get_filename_component(bin "${CMAKE_INSTALL_BINDIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
get_filename_component(include "${CMAKE_INSTALL_INCLUDEDIR}" ABSOLUTE BASE_DIR
                       "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH stores "${bin}" "${stores}")
file(RELATIVE_PATH include "${bin}" "${include}")
add_compile_definitions(BROWNOUT_STORES_FROM_BIN="${stores}" BROWNOUT_INCLUDE_FROM_BIN="${include}")

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # the libraries are linked into plug-ins
add_compile_definitions(_GNU_SOURCE BROWNOUT_VERSION="${PROJECT_VERSION}")
add_compile_options(-g -fno-semantic-interposition)

if(BROWNOUT_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "BROWNOUT_FUZZ needs clang: configure with -DCMAKE_C_COMPILER=clang")
  endif()
  set(BROWNOUT_SANITIZE ON)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_custom_target(fuzzers)
endif()

if(BROWNOUT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

# Makes the imported target Brownout::<name> from a header and a library, or says what to install.
function(brownout_find name header library package)
  find_path(BROWNOUT_${name}_INCLUDE_DIR ${header})
  find_library(BROWNOUT_${name}_LIBRARY ${library})
  mark_as_advanced(BROWNOUT_${name}_INCLUDE_DIR BROWNOUT_${name}_LIBRARY)
  if(BROWNOUT_${name}_INCLUDE_DIR AND BROWNOUT_${name}_LIBRARY)
    add_library(Brownout::${name} UNKNOWN IMPORTED)
    set_target_properties(
      Brownout::${name} PROPERTIES IMPORTED_LOCATION "${BROWNOUT_${name}_LIBRARY}"
                                   INTERFACE_INCLUDE_DIRECTORIES "${BROWNOUT_${name}_INCLUDE_DIR}")
  elseif("OPTIONAL" IN_LIST ARGN)
    message(STATUS "${library} (Debian: ${package}) is missing: what needs it is left out")
  else()
    message(FATAL_ERROR "${library} is missing: install its development files (Debian: ${package})")
  endif()
endfunction()

brownout_find(yaml yaml.h yaml libyaml-dev)
brownout_find(sqlite sqlite3.h sqlite3 libsqlite3-dev)

# The queries need this much. The linker cannot tell, as they are only text to it.
set(BROWNOUT_SQLITE_MINIMUM 3.33)
file(STRINGS "${BROWNOUT_sqlite_INCLUDE_DIR}/sqlite3.h" line REGEX "^#define SQLITE_VERSION ")
string(REGEX MATCH "[0-9]+[.][0-9.]+" sqlite_version "${line}")
if(sqlite_version AND sqlite_version VERSION_LESS BROWNOUT_SQLITE_MINIMUM)
  message(FATAL_ERROR "SQLite ${sqlite_version} is too old: ${BROWNOUT_SQLITE_MINIMUM} is needed")
endif()

if(BROWNOUT_TESTS)
  brownout_find(cmocka cmocka.h cmocka libcmocka-dev OPTIONAL)
  enable_testing()
endif()
