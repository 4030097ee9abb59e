/* The commands that give the selected EF new contents, for whoever sends or gathers them. */
#ifndef SIM_SCRIPT_WRITES_H
#define SIM_SCRIPT_WRITES_H

#include "sim/codec/ef/value.h"
#include "sim/support/error.h"

struct writes {
    enum file_type type;
    struct ef_shape shape;
    bool (*take)(void *context, uint32_t header, bytes_t data, struct vusim_error *err);
    void *context;
};

/* Whether the file can take these contents. */
bool writes_check(const struct writes *writes, bytes_t content, struct vusim_error *err);
/* Gives `take` each command for contents that have passed the check. */
bool writes_put(const struct writes *writes, bytes_t content, struct vusim_error *err);
/* The same for one object of a BER-TLV file; a tag alone deletes its object. */
bool writes_put_object(const struct writes *writes, bytes_t object, struct vusim_error *err);

#endif
