#include "harness/plugin/checkers.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool under_valgrind(void)
{
    const char *preloaded = getenv("LD_PRELOAD");
    return preloaded && strstr(preloaded, "vgpreload");
}

bool under_debugger(void)
{
    static const char field[] = "TracerPid:\t";
    char status[1024] = "";
    int descriptor = open("/proc/self/status", O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    ssize_t length = read(descriptor, status, sizeof status - 1);
    close(descriptor);
    const char *found = length > 0 ? strstr(status, field) : NULL;
    return found && found[strlen(field)] != '0';
}
