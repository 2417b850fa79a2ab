/*
 * For LD_PRELOAD on Linux. While the file SLOW_DISK_SWITCH exists, every write to a file under SLOW_DISK_DIR takes
 * three seconds. Each is noted in SLOW_DISK_SWITCH, with whether the process's main thread made it.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

static void delay_if_under_dir(const char *path) {
  const char *dir = getenv("SLOW_DISK_DIR");
  if (!dir || strncmp(path, dir, strlen(dir)) != 0) return;
  int notes = open(getenv("SLOW_DISK_SWITCH"), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (notes < 0) return;
  char line[PATH_MAX + 16];
  const char *thread = syscall(SYS_gettid) == getpid() ? "main" : "other";
  syscall(SYS_write, notes, line, snprintf(line, sizeof line, "%s %s\n", thread, path + strlen(dir)));
  close(notes);
  for (unsigned left = 3; left > 0;) left = sleep(left);
}

static void delay_for(int fd) {
  int saved_errno = errno;
  char link[32];
  char path[PATH_MAX] = {0};
  snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
  if (readlink(link, path, sizeof path - 1) > 0) delay_if_under_dir(path);
  errno = saved_errno;
}

#define SLOW(result, name, parameters, arguments)             \
  result name parameters {                                    \
    static result(*real) parameters;                          \
    if (!real) real = dlsym(RTLD_NEXT, #name);                \
    delay_for(fd);                                            \
    return real arguments;                                    \
  }

SLOW(ssize_t, write, (int fd, const void *bytes, size_t count), (fd, bytes, count))
SLOW(ssize_t, writev, (int fd, const struct iovec *parts, int count), (fd, parts, count))
SLOW(ssize_t, pwrite, (int fd, const void *bytes, size_t count, off_t at), (fd, bytes, count, at))
SLOW(ssize_t, pwrite64, (int fd, const void *bytes, size_t count, off64_t at), (fd, bytes, count, at))
SLOW(int, fsync, (int fd), (fd))
SLOW(int, fdatasync, (int fd), (fd))
