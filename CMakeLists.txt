cmake_minimum_required(VERSION 3.16)
project(
  Brownout
  VERSION 1.0.0
  DESCRIPTION "Power-cut testing and wear projection for flash storage"
  LANGUAGES C)

# Inside another project, or with a cross compiler, only the freestanding core is built.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
set(standalone OFF)
if(top_level AND NOT CMAKE_CROSSCOMPILING)
  set(standalone ON)
endif()

option(BROWNOUT_HOST "Build simflash and the brownout command, as well as the core" ${standalone})
option(BROWNOUT_TESTS "Build the tests (those in C need cmocka)" ${standalone})
option(BROWNOUT_WERROR "Treat warnings in the source, tests aside, as errors" OFF)
option(BROWNOUT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(BROWNOUT_FUZZ "Build the libFuzzer targets (needs clang; implies BROWNOUT_SANITIZE)" OFF)

if(standalone AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()

include(tools/cmake/Settings.cmake)
include(tools/cmake/Targets.cmake)

add_subdirectory(core)
if(BROWNOUT_HOST)
  add_subdirectory(simflash)
  add_subdirectory(core/tests)
  add_subdirectory(harness)
  add_subdirectory(reports)
  add_subdirectory(tools)
  add_subdirectory(scenarios)
endif()

include(tools/package/Exports.cmake)
if(top_level)
  add_subdirectory(tools/package)
endif()
