/* UMTS AKA (TS 33.102 6.3) over MILENAGE, TUAK or the test algorithm. The caller wipes what it
 * passes in and gets back. */
#ifndef CRYPTO_AKA_H
#define CRYPTO_AKA_H

#include "base/writer.h"
#include "crypto/aka_params.h"

const char *aka_algorithm_name(enum aka_algorithm algorithm); /* "milenage", "tuak", "xor" */
bool aka_algorithm_named(const char *name, enum aka_algorithm *algorithm);

/* Sets the algorithm with its usual sizes and constants; leaves K, OP and OPc alone. */
void aka_use_algorithm(struct aka_params *params, enum aka_algorithm algorithm);
/* Computes `opc` from `k` and `op`; false if their lengths do not suit the algorithm. */
bool aka_derive_opc(struct aka_params *params);
/* What is wrong with the parameters, or NULL. The functions below need it to be NULL. */
const char *aka_params_problem(const struct aka_params *params);

/* A copy that holds K's AES key schedule too, which is a third of the work of a challenge. It is
 * not to be changed or copied again. NULL if memory ran out. */
struct aka_params *aka_prepare(const struct aka_params *params);
/* Wipes and frees such a copy, or NULL. */
void aka_release(struct aka_params *prepared);

/* The card's side. False if AUTN has the wrong length or its MAC does not verify. */
bool aka_verify_autn(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN],
                     bytes_t autn, uint64_t *sqn, struct aka_keys *keys);
void aka_put_auts(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN],
                  uint64_t sqn_ms, struct writer *auts);
/* f2, f3 and f4 alone, for the GSM context. */
void aka_compute_keys(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN],
                      struct aka_keys *keys);

/* The network's side. */
void aka_put_autn(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN], uint64_t sqn,
                  uint16_t amf, struct writer *autn, struct aka_keys *keys);
bool aka_verify_auts(const struct aka_params *params, const uint8_t rand[AKA_RAND_LEN],
                     bytes_t auts, uint64_t *sqn_ms);

/* The conversion functions c2 and c3 (TS 33.102 6.8.1.2). */
void aka_sres(const struct aka_keys *keys, uint8_t sres[AKA_SRES_LEN]);
void aka_kc(const struct aka_keys *keys, uint8_t kc[AKA_KC_LEN]);

#endif
