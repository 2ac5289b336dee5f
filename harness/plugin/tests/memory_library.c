/* A library that a plug-in needs: its statics are the device's RAM too. */
#include <stdint.h>

uint32_t library_count = 400;
