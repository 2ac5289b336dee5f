# The example store of docs/your-store.md, which `brownout init --adapter` also hands out.

foreach(model map queue steps)
  brownout_plugin(guide_${model} SOURCES ${model}_adapter.c kv.c OUTPUT guide/${model}.so)
endforeach()

if(BROWNOUT_TESTS)
  brownout_plugin(guide_odd SOURCES tests/odd_adapter.c kv.c OUTPUT guide/odd.so)
endif()
brownout_cli_test(guide_store tests/guide.sh)
