file(GLOB_RECURSE pages CONFIGURE_DEPENDS RELATIVE "${Brownout_SOURCE_DIR}"
     "${Brownout_SOURCE_DIR}/docs/*.md")
file(GLOB readme CONFIGURE_DEPENDS RELATIVE "${Brownout_SOURCE_DIR}" "${Brownout_SOURCE_DIR}/README.md")
foreach(page IN LISTS readme pages)
  brownout_cli_test(${page} test_docs.sh ARGS "${Brownout_SOURCE_DIR}/${page}" LABELS docs tools)
endforeach()
