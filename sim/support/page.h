/* Reports as self-contained web pages, with no script and nothing to fetch. */
#ifndef SIM_SUPPORT_PAGE_H
#define SIM_SUPPORT_PAGE_H

#include <stdio.h>

#include "base/bytes.h"
#include "sim/support/error.h"

/* Any bytes as text of XML or HTML, also within an attribute's quotes. */
void print_markup(FILE *out, bytes_t text);

static inline void print_escaped(FILE *out, const char *text)
{
    print_markup(out, bytes_of_text(text));
}

/* `text` between two pieces of markup. */
void print_element(FILE *out, const char *open, const char *text, const char *close);
/* All up to <body>, with the style that pages share and then `own_style`. */
void page_begin(FILE *out, const char *title, const char *own_style);

typedef void page_printer(FILE *out, const void *context);

/* Writes the whole file or none of it, and replaces no file but one that starts as markup does. */
bool page_save(const char *path, page_printer *print, const void *context, struct vusim_error *err);

#endif
