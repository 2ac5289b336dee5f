# A firmware project that takes the core alone, by the way that FROM names.
cmake_minimum_required(VERSION 3.16)
project(Firmware C)

if(FROM STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(brownout GIT_REPOSITORY "${BROWNOUT}")
  FetchContent_MakeAvailable(brownout)
elseif(FROM STREQUAL "add_subdirectory")
  add_subdirectory("${BROWNOUT}" brownout)
endif()

add_executable(firmware.elf main.c)
target_link_libraries(firmware.elf PRIVATE Brownout::core)

enable_testing()
brownout_add_scenario(../host/boots.yaml ARGS --set "store.plugin=${ADAPTER}")
