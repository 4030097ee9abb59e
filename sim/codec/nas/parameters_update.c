#include "sim/codec/nas/parameters_update.h"

#include "base/secret.h"

/* TS 24.501 9.11.3.53A */
enum {
    IS_ACKNOWLEDGEMENT = 0x01, /* in the header */
    AT_MAC = 1,
    AT_COUNTER = AT_MAC + KDF_HALF_LEN,
    AT_LIST = AT_COUNTER + 2,
    SET_HEAD_LEN = 3, /* a data set's type and length */
    SET_ROUTING_INDICATOR = 0x01,
};

bool parameters_update_put(struct writer *w, const uint8_t k_ausf[KDF5G_KEY_LEN],
                           struct parameters_update update)
{
    const size_t start = w->len;
    put_fill(w, 0, AT_COUNTER);
    put_number(w, 2, update.counter);
    put_byte(w, SET_ROUTING_INDICATOR);
    put_number(w, 2, update.messages.len);
    put_bytes(w, update.messages);
    return !w->overflow && kdf5g_upu_mac(k_ausf, bytes_from(writer_bytes(w), start + AT_LIST),
                                         update.counter, w->data + start + AT_MAC);
}

bool parameters_update_open(bytes_t container, const uint8_t k_ausf[KDF5G_KEY_LEN],
                            struct parameters_update *update)
{
    uint8_t mac[KDF_HALF_LEN];
    bytes_t list = bytes_from(container, AT_LIST);
    *update =
        (struct parameters_update){(uint16_t)bytes_number(bytes_slice(container, AT_COUNTER, 2))};
    if (list.len == 0 || container.data[0] & IS_ACKNOWLEDGEMENT ||
        !kdf5g_upu_mac(k_ausf, list, update->counter, mac) ||
        !secret_equal(BYTES_OF(mac), bytes_slice(container, AT_MAC, sizeof mac)))
        return false;
    while (list.len >= SET_HEAD_LEN) {
        const size_t len = bytes_number(bytes_slice(list, 1, 2));
        if (len > list.len - SET_HEAD_LEN)
            return false;
        if ((list.data[0] & 0x0F) == SET_ROUTING_INDICATOR)
            update->messages = bytes_slice(list, SET_HEAD_LEN, len);
        list = bytes_from(list, SET_HEAD_LEN + len);
    }
    return list.len == 0;
}
