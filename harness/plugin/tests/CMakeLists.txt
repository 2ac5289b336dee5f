brownout_plugin(tricks SOURCES tricks.c NO_SANITIZE)
target_compile_options(tricks PRIVATE -UNDEBUG)

add_library(memory_library SHARED memory_library.c)
brownout_plugin(memory SOURCES memory.c LIBS memory_library)
target_link_options(memory PRIVATE "LINKER:-z,relro,-z,now")
set(stores tricks memory)

include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  # A command, since C++ in the project itself would make every build need it.
  add_custom_command(
    OUTPUT containers.so
    COMMAND "${CMAKE_CXX_COMPILER}" -shared -fPIC -O1 "-I${Brownout_SOURCE_DIR}/core/include"
            "-I${Brownout_SOURCE_DIR}/harness/include" "${CMAKE_CURRENT_SOURCE_DIR}/containers.cpp"
            -o containers.so
    DEPENDS containers.cpp
    VERBATIM)
  add_custom_target(containers DEPENDS containers.so)
  list(APPEND stores containers)
endif()

foreach(flaw NONE MISNAMED UNRESOLVED DIES_LOADING ABI=0 ABI=2 EXTRAS_ABI=9 MODEL=1 MODEL=4)
  string(REPLACE "=" "_" name "flawed_${flaw}")
  string(TOLOWER ${name} name)
  brownout_plugin(${name} SOURCES flawed.c)
  target_compile_definitions(${name} PRIVATE ${flaw})
  list(APPEND stores ${name})
endforeach()

foreach(part load ram guard)
  brownout_test(test_plugin_${part} SOURCES test_${part}.c LIBS brownout_plugin DEPENDS ${stores})
endforeach()
brownout_cli_test(misbehaving_stores misbehaving.sh)
