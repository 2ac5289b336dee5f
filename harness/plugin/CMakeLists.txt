brownout_library(
  brownout_plugin
  SOURCES adapter_check.c builtin.c checkers.c elf_file.c frames.c guard.c heap.c hooks.c loader.c
          log.c object.c objects.c options.c plugin.c ram.c rebind.c stack.c watchdog.c
  LIBS brownout_base ${CMAKE_DL_LIBS} rt pthread)
# Plug-ins must find the hook in loader.c.
target_link_options(brownout_plugin INTERFACE "LINKER:--export-dynamic-symbol=__gmon_start__")

if(BROWNOUT_TESTS)
  add_subdirectory(tests)
endif()
