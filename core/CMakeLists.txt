brownout_library(
  brownout_core
  SOURCES src/blocks.c src/care.c src/change.c src/claim.c src/crc.c src/io.c src/layout.c src/mount.c src/pen.c
          src/scan.c
          src/compact.c src/lookup.c src/map.c src/records.c src/fdb.c src/fdb_index.c
          src/fifo.c src/walk.c src/queue.c src/fcb.c src/ring.c src/spill.c)

if(UNIX)
  add_subdirectory(posix)
  add_subdirectory(tests/host)
endif()
add_subdirectory(tests/firmware)
