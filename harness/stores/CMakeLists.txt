brownout_library(brownout_store_setup SOURCES crc.c setup.c LIBS brownout_core)

foreach(kind map queue fcb records fdb spill)
  brownout_plugin(store_${kind} SOURCES ${kind}.c LIBS brownout_store_setup OUTPUT stores/${kind}.so)
  # Keeps the core's names private, so calls inside it are direct and never reach another copy.
  target_link_options(store_${kind} PRIVATE LINKER:--exclude-libs,ALL)
endforeach()
