foreach(model map queue)
  string(TOUPPER ${model} upper)
  foreach(syncs 0 1)
    brownout_plugin(toy_${model}_${syncs} SOURCES toy.c toy_log.c)
    target_compile_definitions(toy_${model}_${syncs} PRIVATE TOY_MODEL=BO_MODEL_${upper}
                                                             TOY_SYNCS=${syncs})
  endforeach()
endforeach()

brownout_test(test_cut SOURCES test_cut.c LIBS brownout_engine)
