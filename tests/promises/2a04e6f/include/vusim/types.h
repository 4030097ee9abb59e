/* Types that the library and applets have in common. */
#ifndef VUSIM_TYPES_H
#define VUSIM_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VUSIM_API __attribute__((visibility("default")))

/* Bytes that someone else owns. `data` may be NULL when `len` is 0. */
struct vusim_bytes {
    const uint8_t *data;
    size_t len;
};

/* A status word: SW1 in the high byte, SW2 in the low. */
typedef uint16_t vusim_sw;

/* The values are also the program's exit statuses. */
enum vusim_status {
    VUSIM_OK = 0,
    VUSIM_FAILED = 1,      /* a check or an expectation failed */
    VUSIM_BAD_INPUT = 2,   /* bad usage or input */
    VUSIM_ENVIRONMENT = 3, /* the environment failed */
};

/* Filled in by a function that fails; the message names the file, line and cause. */
struct vusim_error {
    enum vusim_status status;
    char message[1024];
};

#endif
