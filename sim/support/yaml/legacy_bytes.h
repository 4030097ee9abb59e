/* libyaml refuses a byte of a legacy code page even in a comment. So such bytes become marks, and
 * only a key or a value that holds one is refused. */
#ifndef SIM_SUPPORT_YAML_LEGACY_BYTES_H
#define SIM_SUPPORT_YAML_LEGACY_BYTES_H

#include "base/writer.h"

#define LEGACY_MARK "\xEF\xBF\xBD" /* U+FFFD */

/* Fills an all-zero `marked`, but leaves it so if the text is UTF-8. False if memory ran out. */
bool mark_legacy_bytes(bytes_t text, struct writer *marked);
void marked_text_free(struct writer *marked);

#endif
