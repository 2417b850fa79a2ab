/*
 * Loaded with LD_PRELOAD, this gives pseudo-terminals the control lines of a USB adapter that has no break, as Linux's
 * cp210x and cdc-acm drivers present a CP2105's second port and a CH343. Each setting of the lines is added to LINES_LOG.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

/* Opening a port raises both. */
static int lines = TIOCM_RTS | TIOCM_DTR;

int ioctl(int fd, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  int *bits = va_arg(arguments, int *);
  va_end(arguments);
  if (request == TIOCSBRK || request == TIOCCBRK) {
    errno = ENOTTY;
    return -1;
  }
  if (request == TIOCMGET) {
    *bits = lines;
    return 0;
  }
  if (request == TIOCMSET) {
    lines = *bits;
    FILE *log = fopen(getenv("LINES_LOG"), "a");
    fprintf(log, "rts %d dtr %d\n", !!(lines & TIOCM_RTS), !!(lines & TIOCM_DTR));
    return fclose(log);
  }
  int (*real)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
  return real(fd, request, bits);
}
