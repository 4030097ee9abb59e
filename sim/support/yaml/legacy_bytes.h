/* libyaml refuses a byte of a legacy code page even in a comment. So such bytes become marks, and
 * only a key or a value that holds one is refused. */
#ifndef SIM_SUPPORT_YAML_LEGACY_BYTES_H
#define SIM_SUPPORT_YAML_LEGACY_BYTES_H

#include "base/writer.h"

#define MEND_MARK "\xEF\xBF\xBD" /* U+FFFD */

/* Fills an all-zero `mended`, but leaves it so if the text is UTF-8. False if memory ran out. */
bool mend_text(bytes_t text, struct writer *mended);
void mend_free(struct writer *mended);

#endif
