# The stores' unit tests, on simflash.

if(NOT TARGET Brownout::cmocka)
  return()
endif()

add_library(core_test_support STATIC support/any.c support/decode.c support/listing.c support/paper.c support/rig.c
                                     support/tap.c)
target_include_directories(core_test_support PRIVATE "${Brownout_SOURCE_DIR}")
target_link_libraries(core_test_support PUBLIC brownout_core brownout_simflash Brownout::cmocka)

foreach(name map queue fcb records fdb spill promises faults damage counters traps format
             safety_blocks safety_bounds safety_claim safety_copies safety_spill safety_tail)
  brownout_test(test_core_${name} SOURCES test_${name}.c LIBS core_test_support LABELS core)
endforeach()

foreach(store map queue fcb records fdb spill)
  brownout_fuzzer(fuzz_${store} SOURCES fuzz_mount.c LIBS core_test_support RUNS 5000)
  if(TARGET fuzz_${store})
    string(TOUPPER ${store} kind)
    target_compile_definitions(fuzz_${store} PRIVATE FUZZED_STORE=${kind})
  endif()
endforeach()
