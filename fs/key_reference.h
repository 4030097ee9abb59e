/* The numbers by which commands, rules and FCPs name a key (TS 102 221 table 9.3). */
#ifndef FS_KEY_REFERENCE_H
#define FS_KEY_REFERENCE_H

#include <stdint.h>

enum key_reference {
    KEY_PIN1 = 0x01,
    KEY_LAST_APPLICATION_PIN = 0x08,
    KEY_ADM1 = 0x0A,
    KEY_UNIVERSAL_PIN = 0x11,
    KEY_PIN2 = 0x81,
};

/* A set of key references; see pin_bit(). */
typedef uint32_t key_set;

/* In a set, this bit says that only its own keys count, and not the PINs that are disabled. */
#define KEYS_ALONE (UINT32_C(1) << 31)

#endif
