brownout_library(brownout_base SOURCES alloc.c error.c file.c hash.c names.c text.c)
