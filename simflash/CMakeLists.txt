# The simulated NOR chip.

set(chips nrf52840 stm32f407 stm32g071 stm32h743 stm32l073 stm32l476 w25q128jv)
list(JOIN chips "," chip_names)
list(TRANSFORM chips REPLACE "(.+)" "chips/\\1.yaml")
add_custom_command(
  OUTPUT chip_table.c
  COMMAND "${CMAKE_COMMAND}" "-DCHIPS=${CMAKE_CURRENT_SOURCE_DIR}/chips" "-DNAMES=${chip_names}"
          -DOUTPUT=chip_table.c -P "${CMAKE_CURRENT_SOURCE_DIR}/chip_table.cmake"
  DEPENDS chip_table.cmake ${chips}
  VERBATIM)

brownout_library(
  brownout_simflash
  SOURCES bus.c chips.c cut.c erase.c program.c sim.c trap.c undo.c weak.c witness.c write.c
          "${CMAKE_CURRENT_BINARY_DIR}/chip_table.c")
target_include_directories(brownout_simflash
                           PUBLIC "$<BUILD_INTERFACE:${Brownout_SOURCE_DIR}/core/include>")

foreach(name chip replay tears)
  brownout_test(test_simflash_${name} SOURCES tests/test_${name}.c LIBS brownout_simflash)
endforeach()
brownout_test(test_simflash_example SOURCES examples/test_boot_count.c LIBS brownout_simflash)
