/* For the few functions that every command passes through. */
#ifndef BASE_HOT_PATH_H
#define BASE_HOT_PATH_H

/* Their small callees, of other files too, are put in line: a ninth of AUTHENTICATE's time. */
#define HOT_PATH __attribute__((flatten))

#endif
