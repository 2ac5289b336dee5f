# cmake -DCHIPS=<folder> -DNAMES=<a,b,...> -DOUTPUT=<file.c> -P chip_table.cmake
#
# Turns the chip profiles into the table of chips.h, so that the library needs no YAML parser. It
# reads only the plain spelling that those files use: one key a line, sizes in bytes or KiB.

# Sets `out` to the value of a top-level key, as C.
function(read_key text key default out)
  set(${out} "${default}" PARENT_SCOPE)
  if(text MATCHES "\n${key}: ([^\n]*)")
    set(${out} "${CMAKE_MATCH_1}" PARENT_SCOPE)
  endif()
endfunction()

set(runs "")
set(rows "")
string(REPLACE "," ";" names "${NAMES}")
foreach(name IN LISTS names)
  file(READ "${CHIPS}/${name}.yaml" text)

  string(REGEX MATCHALL "pages: [0-9]+(, |\n)page_size: [0-9]+(KiB)?" pages "${text}")
  list(LENGTH pages run_count)
  list(TRANSFORM pages REPLACE "pages: ([0-9]+)[^:]*: (.*)" "{\\1, \\2}")
  list(TRANSFORM pages REPLACE "KiB" " * 1024")
  list(JOIN pages ", " pages)
  string(APPEND runs "static const struct bo_page_run ${name}_runs[] = {${pages}};\n")

  set(config ".runs = ${name}_runs, .run_count = ${run_count}")
  foreach(key write_unit burst endurance max_writes zero_overwrite ecc)
    read_key("${text}" ${key} 0 value)
    string(APPEND config ", .${key} = ${value}")
  endforeach()
  read_key("${text}" erased_value 0xFF value)
  string(APPEND config ", .erases_to_zero = ${value} == 0")

  string(REGEX REPLACE "([\\\"])" "\\\\\\1" text "${text}")
  string(REPLACE "\n" "\\n\"\n     \"" text "${text}")
  string(APPEND rows "    {\"${name}\",\n     \"${text}\",\n     {${config}}},\n")
endforeach()

file(WRITE "${OUTPUT}"
     "/* Made by chip_table.cmake. */\n#include \"simflash/chips.h\"\n\n${runs}\n"
     "const struct sim_chip sim_chips[] = {\n${rows}};\n\n"
     "const size_t sim_chip_count = sizeof sim_chips / sizeof *sim_chips;\n")
