/* The reading of a case file's fields, for its steps and its criteria. */
#ifndef SIM_LAB_CONFORM_CASE_FIELDS_H
#define SIM_LAB_CONFORM_CASE_FIELDS_H

#include "sim/lab/conform/case.h"

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Reads one item of a list into `into`. */
typedef bool item_reader(struct test_case *test, const struct node *item, void *into,
                         struct vusim_error *err);

bool field_is(const struct node *node, const char *text);
bool required_field(const struct node *map, const char *key, const struct node **node,
                    struct vusim_error *err);
bool required_text(const struct node *map, const char *key, const char **text,
                   struct vusim_error *err);
bool optional_text(const struct node *map, const char *key, const char **text,
                   struct vusim_error *err);
bool optional_bool(const struct node *map, const char *key, bool *value, struct vusim_error *err);
bool required_byte(const struct node *map, const char *key, uint8_t *byte, struct vusim_error *err);
bool read_list(struct test_case *test, const struct node *map, const char *key, item_reader *read,
               void *into, struct vusim_error *err);
bool read_guti(const struct node *node, struct guti *guti, struct vusim_error *err);
bool read_tai(const struct node *node, struct tai *tai, struct vusim_error *err);

#endif
