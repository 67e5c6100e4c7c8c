/* What every example does on failure. A real program would hand the message to its own logging. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <walkenum.h>

/* Ends the program on an error. False at the end of an enumeration. */
static inline int check(we_status status) {
  if (status < 0) {
    fprintf(stderr, "walkenum: %s\n", we_last_error());
    exit(EXIT_FAILURE);
  }
  return status == WE_OK;
}

#endif
