# These compile the core for a Cortex-M themselves, so the host's sanitizers add nothing to them.
foreach(cpu cortex-m0plus cortex-m4)
  brownout_cli_test(firmware/${cpu} freestanding.sh ARGS ${cpu} LABELS firmware tools)
endforeach()
foreach(name cplusplus microbit sizes)
  brownout_cli_test(firmware/${name} ${name}.sh LABELS firmware tools)
endforeach()
