/* Takes out of a script's line what editors and spreadsheets put in, and its comment. */
#ifndef SIM_SCRIPT_LINE_H
#define SIM_SCRIPT_LINE_H

#include "sim/support/error.h"

#define ARROW "=>"

/* Commas count as blanks at the ends, where a spreadsheet leaves its empty cells. */
char *line_trim(char *text);
/* Blanks out quotes and every kind of space, and cuts a # or // comment off. */
void line_clean(char *line);
/* For a line whose quotes count: makes typographic spaces and quotes plain, and takes off what a
 * spreadsheet puts around a cell. */
char *line_unwrap(char *line);
/* Whether its first word has an underscore, as no prose has. */
bool line_starts_joined(const char *line);
/* A semicolon parts a spreadsheet's cells, or starts a comment. Hex after one could be either, so
 * it is taken only where each byte has a cell of its own. */
bool line_settle_semicolons(char *line, struct vusim_error *err);

/* Where an update's value ends, if it is in brackets or quotes, within which nothing is to be
 * cleaned; 0 for any other line. */
size_t line_literal_end(const char *line);

#endif
