# The stores' unit tests, on simflash.

if(NOT TARGET Brownout::cmocka)
  return()
endif()

add_library(core_test_support STATIC support/any.c support/paper.c support/rig.c)
target_include_directories(core_test_support PRIVATE "${Brownout_SOURCE_DIR}")
target_link_libraries(core_test_support PUBLIC brownout_core brownout_simflash Brownout::cmocka)

foreach(name map queue fcb records fdb spill promises faults)
  brownout_test(test_core_${name} SOURCES test_${name}.c LIBS core_test_support LABELS core)
endforeach()
