#include "sim/codec/ngap/per.h"

enum {
    LENGTH_LONG = 0x80,
    LENGTH_FRAGMENT = 0xC0,
    FRAGMENT_UNIT = 16384,
};

uint32_t per_bits(struct per *per, unsigned count)
{
    per->failed |= count > 8 * per->data.len - per->bit;
    if (per->failed)
        return 0;
    const size_t first = per->bit / 8;
    per->bit += count;
    const size_t end = (per->bit + 7) / 8;
    const uint64_t window = bytes_number(bytes_slice(per->data, first, end - first));
    return (uint32_t)(window >> (8 * end - per->bit) & ((UINT64_C(1) << count) - 1));
}

bytes_t per_octets(struct per *per, size_t len)
{
    const size_t first = (per->bit + 7) / 8;
    per->failed |= len > per->data.len - first;
    if (per->failed)
        return NO_BYTES;
    per->bit = 8 * (first + len);
    return bytes_slice(per->data, first, len);
}

uint64_t per_number(struct per *per, size_t len)
{
    return bytes_number(per_octets(per, len));
}

uint64_t per_integer(struct per *per, unsigned bits)
{
    return per_number(per, per_bits(per, bits) + 1);
}

/* A normally small number (11.6). No type here has had 64 additions. */
static uint32_t small_number(struct per *per)
{
    const bool large = per_bits(per, 1);
    per->failed |= large;
    return per_bits(per, 6);
}

uint32_t per_enumerated(struct per *per, uint32_t root)
{
    if (per_bits(per, 1))
        return root + small_number(per);
    unsigned bits = 0;
    while (UINT32_C(1) << bits < root)
        bits++;
    const uint32_t value = per_bits(per, bits);
    per->failed |= value >= root;
    return value;
}

static size_t length_from(struct per *per, size_t first)
{
    per->failed |= first >= LENGTH_FRAGMENT;
    return first < LENGTH_LONG ? first : (first - LENGTH_LONG) << 8 | per_number(per, 1);
}

size_t per_length(struct per *per)
{
    return length_from(per, per_number(per, 1));
}

bytes_t per_open(struct per *per, struct writer *scratch)
{
    size_t first = per_number(per, 1);
    if (first < LENGTH_FRAGMENT)
        return per_octets(per, length_from(per, first));

    struct writer nowhere = {.overflow = true};
    struct writer *joined = scratch ? scratch : &nowhere;
    const size_t start = joined->len;
    for (; first >= LENGTH_FRAGMENT; first = per_number(per, 1))
        put_bytes(joined, per_octets(per, (first - LENGTH_FRAGMENT) * FRAGMENT_UNIT));
    put_bytes(joined, per_octets(per, length_from(per, first)));
    return per->failed || joined->overflow ? NO_BYTES : bytes_from(writer_bytes(joined), start);
}

bytes_t per_field(struct per *per, uint16_t *id, struct writer *scratch)
{
    *id = (uint16_t)per_number(per, 2);
    per_bits(per, 2);
    return per_open(per, scratch);
}

struct per_sequence per_begin(struct per *per, unsigned optional)
{
    const uint32_t bits = per_bits(per, optional + 2);
    return (struct per_sequence){bits >> 1 & ((1U << optional) - 1), bits & 1,
                                 bits >> (optional + 1)};
}

void per_end(struct per *per, struct per_sequence sequence)
{
    uint16_t id = 0;
    if (sequence.has_extensions)
        for (uint64_t left = per_number(per, 2) + 1; left > 0 && !per->failed; left--)
            per_field(per, &id, NULL);
    if (!sequence.has_additions)
        return;
    uint32_t present = 0;
    for (uint32_t left = small_number(per) + 1; left > 0; left--)
        present += per_bits(per, 1);
    for (; present > 0; present--)
        per_open(per, NULL);
}
