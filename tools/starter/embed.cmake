# cmake -DFILES=<path;path;...> -DOUTPUT=<file.c> -P embed.cmake
#
# Writes the table of starter.h.

set(rows "")
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME)
  file(READ "${path}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" text "${hex}")
  string(APPEND rows "    {\"${name}\", \"${text}\"},\n")
endforeach()

file(WRITE "${OUTPUT}" "/* Made by embed.cmake. */\n#include \"tools/starter/starter.h\"\n\n"
                       "const struct starter_file starter_files[] = {\n${rows}    {0, 0},\n};\n")
