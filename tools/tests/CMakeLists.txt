file(GLOB_RECURSE pages CONFIGURE_DEPENDS RELATIVE "${Brownout_SOURCE_DIR}"
     "${Brownout_SOURCE_DIR}/docs/*.md")
file(GLOB readme CONFIGURE_DEPENDS RELATIVE "${Brownout_SOURCE_DIR}" "${Brownout_SOURCE_DIR}/README.md")
foreach(page IN LISTS readme pages)
  brownout_cli_test(${page} test_docs.sh ARGS "${Brownout_SOURCE_DIR}/${page}" LABELS docs tools)
endforeach()

foreach(name ci_jobs deb docs_checker embed install spread)
  brownout_cli_test(tools/${name} test_${name}.sh LABELS tools)
endforeach()
brownout_cli_test(tools/spread/ssh test_spread.sh ARGS ssh LABELS tools)
brownout_cli_test(tools/usage test_usage.sh)
