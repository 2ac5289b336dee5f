/* What board.S and microbit.ld provide. Output and exit go to the debugger or emulator. */
#ifndef MICROBIT_BOARD_H
#define MICROBIT_BOARD_H

#include <stdint.h>

enum { BOARD_PAGE_SIZE = 1024 };

extern uint32_t board_storage[]; /* the last 32 pages of the flash */

void board_print(const char *text);
_Noreturn void board_exit(int status);
_Noreturn void board_reset(void);

#endif
