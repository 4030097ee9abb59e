/* Reads the aligned packed encoding (ITU-T X.691), as far as NGAP and S1AP need. What runs past the
 * end sets `failed` for good and reads as zero, so a run of reads needs one check, at its end. */
#ifndef SIM_CODEC_NGAP_PER_H
#define SIM_CODEC_NGAP_PER_H

#include "base/writer.h"

struct per {
    bytes_t data;
    size_t bit;
    bool failed;
};

/* The start of an extensible SEQUENCE whose last optional part is its iE-Extensions. */
struct per_sequence {
    uint32_t present; /* a bit for each other optional part, the last one lowest */
    bool has_extensions, has_additions;
};

static inline struct per per_on(bytes_t data)
{
    return (struct per){data, 0, false};
}

/* Up to 32, with no alignment. */
uint32_t per_bits(struct per *per, unsigned count);
/* From the next octet boundary on; per_number() is of up to 8 octets. */
bytes_t per_octets(struct per *per, size_t len);
uint64_t per_number(struct per *per, size_t len);
/* An INTEGER from 0 with a range above 64K, whose length in octets takes `bits` (11.5.7.4). */
uint64_t per_integer(struct per *per, unsigned bits);
/* An extensible ENUMERATED with `root` values before the dots; the others count on from there. */
uint32_t per_enumerated(struct per *per, uint32_t root);
/* An unconstrained length below 16K (11.9.3.6 and 11.9.3.7). */
size_t per_length(struct per *per);
/* An open type, or an unconstrained OCTET STRING. From 16K octets on it comes in fragments
 * (11.9.3.8), which are joined in `scratch`; with no room there, or NULL, it reads as empty. */
bytes_t per_open(struct per *per, struct writer *scratch);
/* An element of a container: its id, its criticality and an open type (TS 38.413 9.4.8). */
bytes_t per_field(struct per *per, uint16_t *id, struct writer *scratch);

/* `optional` counts the optional parts before iE-Extensions. per_end() passes over that and over
 * later releases' additions. */
struct per_sequence per_begin(struct per *per, unsigned optional);
void per_end(struct per *per, struct per_sequence sequence);

#endif
