# What other projects see. They get the same names from add_subdirectory as from find_package.

add_library(brownout_adapter INTERFACE)
target_include_directories(brownout_adapter INTERFACE
                           "$<BUILD_INTERFACE:${Brownout_SOURCE_DIR}/core/include>"
                           "$<BUILD_INTERFACE:${Brownout_SOURCE_DIR}/harness/include>")

set(BROWNOUT_LIBRARIES)
foreach(name adapter core simflash)
  if(TARGET brownout_${name})
    add_library(Brownout::${name} ALIAS brownout_${name})
    set_target_properties(brownout_${name} PROPERTIES EXPORT_NAME ${name})
    list(APPEND BROWNOUT_LIBRARIES brownout_${name})
  endif()
endforeach()

if(BROWNOUT_HOST)
  add_executable(Brownout::brownout ALIAS brownout)

  # All public headers in one folder beside the command, as in an installed tree.
  file(GLOB headers CONFIGURE_DEPENDS core/include/brownout/*.h simflash/include/brownout/*.h
       harness/include/brownout/*.h)
  foreach(header IN LISTS headers)
    get_filename_component(name "${header}" NAME)
    configure_file("${header}" "${Brownout_BINARY_DIR}/include/brownout/${name}" COPYONLY)
  endforeach()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/brownout-functions.cmake")
