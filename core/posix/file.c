/* Flash on a file. The stores count on each operation being durable before the next, while a kernel
 * writes back in any order. Only a sector is taken to reach the disk whole.
 *
 * 1. Programs go without an fsync between them only while they all lie in one sector. So a mark that
 *    commits a block never overtakes the copies in it.
 * 2. An erase has an fsync before it, since earlier programs are what freed its page, and one after it.
 * 3. Blank is zero, so a new file is blank however early its maker dies.
 */
#include <brownout/file.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* `unsynced` is the sector that holds all that awaits an fsync, or one of these. */
enum { NO_SECTOR = INT32_MAX, MANY_SECTORS = INT32_MAX - 1 };
enum { SECTOR = 512, SIZE_LIMIT = 1 << 30 };

static int fail(struct bo_file *file, int error)
{
    file->error = error;
    return BO_IO;
}

static bool is_inside(const struct bo_file *file, uint32_t addr, uint32_t len)
{
    return (uint64_t)addr + len <= (uint64_t)file->pages.count * file->pages.size;
}

static int sync_fd(struct bo_file *file, int fd)
{
    while (fsync(fd) != 0) {
        if (errno != EINTR) {
            return fail(file, errno);
        }
    }
    return BO_OK;
}

int bo_file_flush(void *file)
{
    struct bo_file *own = file;
    /* A kernel reports a failed write-back once, and then takes those pages for clean. */
    own->broken = own->broken || (own->unsynced != NO_SECTOR && sync_fd(own, own->fd) != BO_OK);
    own->unsynced = NO_SECTOR;
    return own->broken ? BO_IO : BO_OK;
}

static int read_bytes(void *ctx, uint32_t addr, void *buf, uint32_t len)
{
    struct bo_file *file = ctx;
    if (!is_inside(file, addr, len)) {
        return BO_INVALID;
    }
    for (uint32_t done = 0; done < len;) {
        const ssize_t n = pread(file->fd, (uint8_t *)buf + done, len - done, (off_t)addr + done);
        if (n > 0) {
            done += (uint32_t)n;
        } else if (n == 0 || errno != EINTR) {
            return fail(file, n == 0 ? EIO : errno);
        }
    }
    return BO_OK;
}

static int write_bytes(struct bo_file *file, uint32_t addr, const uint8_t *bytes, uint32_t len)
{
    for (uint32_t done = 0; done < len;) {
        const ssize_t n = pwrite(file->fd, bytes + done, len - done, (off_t)addr + done);
        if (n > 0) {
            done += (uint32_t)n;
        } else if (n == 0 || errno != EINTR) {
            return fail(file, n == 0 ? EIO : errno);
        }
    }
    return BO_OK;
}

/* It replaces the bytes. That is what flash would do, as the stores program only what is blank, or else
 * every bit. */
static int program(void *ctx, uint32_t addr, const void *buf, uint32_t len)
{
    struct bo_file *file = ctx;
    if (!is_inside(file, addr, len)) {
        return BO_INVALID;
    }
    const uint32_t sector = addr % SECTOR + len <= SECTOR ? addr / SECTOR : MANY_SECTORS;
    if ((sector != file->unsynced || sector == MANY_SECTORS) && bo_file_flush(file) != BO_OK) {
        return BO_IO;
    }
    file->unsynced = sector;
    return write_bytes(file, addr, buf, len);
}

static int erase(void *ctx, uint32_t addr)
{
    static const uint8_t blank[8 * SECTOR];
    struct bo_file *file = ctx;
    const uint32_t size = file->pages.size;
    if (!is_inside(file, addr, size) || addr % size != 0) {
        return BO_INVALID;
    }
    int status = bo_file_flush(file);
    file->unsynced = MANY_SECTORS;
    for (uint32_t done = 0; done < size && status == BO_OK; done += sizeof blank) {
        const uint32_t left = size - done;
        status = write_bytes(file, addr + done, blank, left < sizeof blank ? left : sizeof blank);
    }
    return status != BO_OK ? status : bo_file_flush(file);
}

/* Makes the file's name durable. */
static int sync_folder(struct bo_file *file, const char *path)
{
    char *real = realpath(path, NULL);
    const int fd = real != NULL ? open(dirname(real), O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    const int status = fd >= 0 ? sync_fd(file, fd) : fail(file, errno);
    if (fd >= 0) {
        (void)close(fd);
    }
    free(real);
    return status;
}

static int prepare(struct bo_file *file, const char *path, off_t size)
{
    struct stat found;
    if (flock(file->fd, LOCK_EX | LOCK_NB) != 0) {
        file->error = errno;
        return errno == EWOULDBLOCK ? BO_BUSY : BO_IO;
    }
    if (fstat(file->fd, &found) != 0) {
        return fail(file, errno);
    }
    if (!S_ISREG(found.st_mode) || (found.st_size != 0 && found.st_size != size)) {
        return BO_GEOMETRY;
    }
    /* The size is set in one step, which reserving the room is not. */
    if (found.st_size == 0 && ftruncate(file->fd, size) != 0) {
        return fail(file, errno);
    }
    int error;
    while ((error = posix_fallocate(file->fd, 0, size)) == EINTR) {
    }
    if (error != 0 && error != EOPNOTSUPP && error != EINVAL) {
        return fail(file, error);
    }
    /* What a killed process wrote may still be only in the kernel. */
    return sync_fd(file, file->fd) != BO_OK ? BO_IO : sync_folder(file, path);
}

int bo_file_open(struct bo_file *file, const char *path, uint32_t pages, uint32_t page_size)
{
    const uint64_t size = (uint64_t)pages * page_size;
    *file = (struct bo_file){.flash = {.ctx = file,
                                       .read = read_bytes,
                                       .program = program,
                                       .erase = erase,
                                       .runs = &file->pages,
                                       .run_count = 1,
                                       .write_unit = 1,
                                       .erased_value = 0,
                                       .burst = SECTOR},
                             .pages = {pages, page_size},
                             .fd = -1,
                             .unsynced = NO_SECTOR};
    if (size == 0 || size >= SIZE_LIMIT || page_size % SECTOR != 0) {
        return BO_GEOMETRY;
    }
    file->fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
    if (file->fd < 0) {
        file->error = errno;
        return errno == EISDIR ? BO_GEOMETRY : BO_IO;
    }
    const int status = prepare(file, path, (off_t)size);
    if (status != BO_OK) {
        (void)bo_file_close(file);
    }
    return status;
}

int bo_file_close(struct bo_file *file)
{
    int status = bo_file_flush(file);
    if (file->fd >= 0 && close(file->fd) != 0) {
        status = fail(file, errno);
    }
    file->fd = -1;
    return status;
}
