brownout_library(brownout_reports SOURCES database.c error.c LIBS Brownout::sqlite m)
