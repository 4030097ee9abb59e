/* Errors travel up to whoever can show them; remarks go to a sink that the caller chose. */
#ifndef SIM_SUPPORT_ERROR_H
#define SIM_SUPPORT_ERROR_H

#include "vusim/types.h"

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* Control characters in the message, which can only have come from input, become '?'. */
void error_set(struct vusim_error *err, enum vusim_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Puts context, such as "FILE:LINE: ", before the message. */
void error_prefix(struct vusim_error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each sets the error and is false: `return bad_input(err, "%s:%zu: ...", ...)`. */
#define check_failed(err, ...) (error_set((err), VUSIM_FAILED, __VA_ARGS__), false)
#define bad_input(err, ...) (error_set((err), VUSIM_BAD_INPUT, __VA_ARGS__), false)
#define environment_failed(err, ...) (error_set((err), VUSIM_ENVIRONMENT, __VA_ARGS__), false)
#define out_of_memory(err) environment_failed((err), "out of memory")

/* One step through a stream. */
enum next {
    NEXT_ITEM,
    NEXT_END,
    NEXT_ERROR,
};

/* Takes a remark that is no error: something inferred, missing or unwise. */
typedef void note_sink(const char *text);

/* A NULL sink drops the remark. */
void note(note_sink *sink, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
