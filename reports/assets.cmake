# Writes OUTPUT, a C file that holds each of the FILES under templates/ as a string.
set(strings "")
set(table "")
foreach(name IN LISTS FILES)
  string(MAKE_C_IDENTIFIER "${name}" symbol)
  file(READ "${CMAKE_CURRENT_LIST_DIR}/templates/${name}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND strings "static const unsigned char ${symbol}[] = {${bytes}0};\n")
  string(APPEND table "    {\"${name}\", (const char *)${symbol}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"reports/assets.h\"\n${strings}"
                       "const struct asset report_assets[] = {\n${table}    {0}};\n")
