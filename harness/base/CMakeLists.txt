brownout_library(brownout_base SOURCES alloc.c error.c file.c hash.c names.c text.c)
brownout_test(test_base SOURCES tests/test_base.c LIBS brownout_base)
