foreach(name file file_crash)
  brownout_test(test_${name} SOURCES test_${name}.c LIBS brownout_file)
  if(TARGET test_${name})
    target_link_options(test_${name} PRIVATE LINKER:--wrap=pwrite,--wrap=fsync)
  endif()
endforeach()

# ThreadSanitizer cannot share a program with AddressSanitizer.
if(NOT BROWNOUT_SANITIZE)
  brownout_cli_test(test_ring_threads ring_threads.sh)
endif()
