set(templates
    compare.md compare.txt junit.xml summary.md
    csv/failures.sql csv/latency.sql csv/outcomes.sql csv/pages.sql csv/scenarios.sql
    html/coverage.html html/cuts.html html/failures.html html/latency.html html/life.html
    html/matrix.html html/page.html html/reproduce.html html/scenario.html html/style.css
    html/suite.html html/wear.html
    plots/along.gp plots/bars.gp plots/cuts.gp plots/frame.gp plots/heat.gp plots/latency.gp
    plots/life.gp plots/pages.gp plots/recovery.gp plots/wear.gp
    sql/compare.sql sql/context.sql sql/facts.sql sql/matrix.sql sql/select.sql sql/shown.sql
    sql/verdict.sql)
list(TRANSFORM templates PREPEND templates/ OUTPUT_VARIABLE template_files)
set(assets "${CMAKE_CURRENT_BINARY_DIR}/assets.c")
add_custom_command(
  OUTPUT "${assets}"
  COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${assets}" "-DFILES=${templates}" -P
          "${CMAKE_CURRENT_SOURCE_DIR}/assets.cmake"
  DEPENDS assets.cmake ${template_files}
  VERBATIM)

brownout_library(
  brownout_reports
  SOURCES compare.c database.c error.c escape.c format.c gnuplot.c html.c output.c source.c svg.c
          table.c template.c text.c "${assets}"
  LIBS Brownout::sqlite m)

add_subdirectory(tests)
