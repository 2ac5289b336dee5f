include("${CMAKE_CURRENT_LIST_DIR}/brownout-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/brownout-functions.cmake")
