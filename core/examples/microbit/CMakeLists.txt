# Firmware for the BBC micro:bit (v1). This is a project of its own:
#
#   cmake -S core/examples/microbit -B build-microbit && cmake --build build-microbit
#   qemu-system-arm -M microbit -semihosting -nographic -kernel build-microbit/microbit.elf
cmake_minimum_required(VERSION 3.16)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(Microbit C ASM)

add_compile_options(-mcpu=cortex-m0 -mthumb -Os -g -ffunction-sections -Wall -Wextra)
add_subdirectory(../../.. brownout)

add_executable(microbit.elf board.S counters.c main.c nvmc.c)
target_link_libraries(microbit.elf PRIVATE Brownout::core)
target_link_options(microbit.elf PRIVATE -mcpu=cortex-m0 -mthumb -nostartfiles --specs=nano.specs
                    -Wl,--gc-sections "-T${CMAKE_CURRENT_SOURCE_DIR}/microbit.ld")
