/* A file that acts as flash, for a spill on a POSIX system. It is a library of its own, brownout_file.
 *
 * A program that has returned survives the death of the process, and after `bo_file_flush` a power cut
 * too. Programs reach the disk in order, so a power cut takes only the newest: at most 512 bytes, or
 * one program if that is longer.
 */
#ifndef BROWNOUT_FILE_H
#define BROWNOUT_FILE_H

#include <brownout/store.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Must stay at one address while it is open. One thread at a time may use it. */
struct bo_file {
    struct bo_flash flash; /* for `bo_config` */
    int error;             /* `errno` of the latest failure, or 0 */

    struct bo_page_run pages; /* the rest is the port's */
    int fd;
    uint32_t unsynced;
    bool broken;
};

/* Opens and locks a file of `pages` pages, or makes it, and reserves its room on the disk. `page_size`
 * is a multiple of 512, and the whole is under 1 GiB. BO_GEOMETRY if not, or if the path holds anything
 * but a file that is empty or of that size; it is left untouched. BO_BUSY if it is open already, in any
 * process. BO_IO. */
int bo_file_open(struct bo_file *file, const char *path, uint32_t pages, uint32_t page_size);

/* Makes all that was programmed durable. `file` is a `struct bo_file`, untyped so that this can be
 * `bo_spill_config.flush`. After BO_IO nobody knows what the disk holds, so every write fails until the
 * file is opened again. */
int bo_file_flush(void *file);

/* Flushes, and closes the file even if that fails. */
int bo_file_close(struct bo_file *file);

#ifdef __cplusplus
}
#endif

#endif
