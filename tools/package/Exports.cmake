# What other projects see. They get the same names from add_subdirectory as from find_package.

add_library(brownout_adapter INTERFACE)
target_include_directories(brownout_adapter INTERFACE
                           "$<BUILD_INTERFACE:${Brownout_SOURCE_DIR}/core/include>"
                           "$<BUILD_INTERFACE:${Brownout_SOURCE_DIR}/harness/include>")

set(BROWNOUT_LIBRARIES)
foreach(name adapter core file simflash)
  if(TARGET brownout_${name})
    add_library(Brownout::${name} ALIAS brownout_${name})
    set_target_properties(brownout_${name} PROPERTIES EXPORT_NAME ${name})
    list(APPEND BROWNOUT_LIBRARIES brownout_${name})
  endif()
endforeach()

if(BROWNOUT_HOST)
  add_executable(Brownout::brownout ALIAS brownout)

  # All public headers in one folder beside the command, as in an installed tree.
  foreach(part core core/posix simflash harness)
    set(folder "${Brownout_SOURCE_DIR}/${part}/include")
    file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE "${folder}" "${folder}/*.h")
    foreach(header IN LISTS headers)
      configure_file("${folder}/${header}" "${Brownout_BINARY_DIR}/include/${header}" COPYONLY)
    endforeach()
  endforeach()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/brownout-functions.cmake")
