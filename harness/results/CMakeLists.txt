# Each .sql file becomes a string that sql.h declares.
set(strings "#include \"harness/results/sql.h\"\n")
foreach(name schema judge json)
  file(READ ${name}.sql hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND strings "const char *const sql_${name} = (const char[]){${bytes}0};\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${name}.sql)
endforeach()
file(GENERATE OUTPUT sql.c CONTENT "${strings}")

# What the engine fills in.
brownout_library(
  brownout_results
  SOURCES cost.c histogram.c history.c meter.c result.c trend.c
  LIBS brownout_base brownout_scenario m)

# Where it goes from there.
brownout_library(
  brownout_database
  SOURCES budget.c database.c endurance.c merge.c print.c progress.c save.c shards.c words.c
          "${CMAKE_CURRENT_BINARY_DIR}/sql.c"
  LIBS brownout_results brownout_reports Brownout::sqlite)

add_subdirectory(tests)
