# A project that tests its own store through ctest, with an installed Brownout or with its source.
cmake_minimum_required(VERSION 3.16)
project(Host C)
enable_testing()

if(BROWNOUT)
  set(BROWNOUT_HOST ON)
  add_subdirectory("${BROWNOUT}" brownout)
else()
  find_package(Brownout 1.0 REQUIRED)
endif()

brownout_add_adapter(counter counter.c)
brownout_add_scenario(boots.yaml ADAPTER counter)

brownout_add_adapter(flawed_counter counter.c)
target_compile_definitions(flawed_counter PRIVATE FLAWED)
brownout_add_scenario(boots.yaml NAME flawed ADAPTER flawed_counter)

add_executable(unit unit.c)
target_link_libraries(unit PRIVATE Brownout::core Brownout::simflash)
add_test(NAME unit COMMAND unit)
