/* AUTHENTICATE (TS 31.102 7.1; TS 33.102 6.3.3). */
#include "applet/usim/credentials.h"
#include "applet/usim/key_files.h"
#include "applet/usim/sqn.h"
#include "applet/usim/tags.h"
#include "applet/usim/usim.h"
#include "base/hot_path.h"
#include "base/secret.h"
#include "fs/coding.h"

enum {
    AMF_TEST_RESYNCHRONISE = 0xFFFF, /* TS 34.108 8.1.2.2 */
};

static bool take_field(bytes_t *rest, bytes_t *field)
{
    if (rest->len == 0 || rest->data[0] >= rest->len)
        return false;
    *field = bytes_slice(*rest, 1, rest->data[0]);
    *rest = bytes_from(*rest, 1 + field->len);
    return true;
}

/* With a length that is known here, the usual keys are copied without a call. */
static void copy_key(uint8_t *to, bytes_t key)
{
    enum {
        USUAL_KEY_LEN = 16,
        USUAL_RES_LEN = 8,
    };
    if (key.len == USUAL_KEY_LEN)
        memcpy(to, key.data, USUAL_KEY_LEN);
    else if (key.len == USUAL_RES_LEN)
        memcpy(to, key.data, USUAL_RES_LEN);
    else
        bytes_copy(to, key);
}

static void put_field(struct writer *w, bytes_t field)
{
    uint8_t *to = writer_reserve(w, 1 + field.len);
    if (!to)
        return;
    to[0] = (uint8_t)field.len;
    copy_key(to + 1, field);
}

static void put_kc(struct writer *w, const struct aka_keys *keys)
{
    uint8_t kc[AKA_KC_LEN];
    aka_kc(keys, kc);
    put_field(w, BYTES_OF(kc));
    WIPE(kc);
}

/* A success as far as the status word goes. */
static sw_t resynchronise(struct vusim_call *call, const struct aka_params *params, bytes_t rand,
                          uint64_t sqn_ms, const char *reason)
{
    put_byte(call->out, TAG_SYNCH_FAILURE);
    put_byte(call->out, (uint8_t)(AKA_SQN_LEN + params->mac_len));
    aka_put_auts(params, rand.data, sqn_ms, call->out);
    return vusim_refuse(call, SW_OK, reason);
}

static sw_t answer_aka(struct vusim_call *call, const struct aka_params *params, bytes_t rand,
                       bytes_t autn, struct aka_keys *keys)
{
    static const char *const stale[] = {
        [SQN_TOO_FAR_AHEAD] = "the network's SQN is too far ahead of the card's",
        [SQN_TOO_OLD] = "the network's SQN is too far behind the card's",
        [SQN_REPLAYED] = "the network's SQN is not above the last one with its IND",
    };
    struct sqn_state state;
    uint64_t sqn = 0;
    if (autn.len != (size_t)AKA_SQN_LEN + AKA_AMF_LEN + params->mac_len)
        return vusim_refuse(call, SW_WRONG_LENGTH,
                            "AUTN's length does not suit the card's MAC length");
    if (!sqn_read(call_fs(call), &state))
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM, "the card has no SQN array");
    if (!aka_verify_autn(params, rand.data, autn, &sqn, keys))
        return vusim_refuse(call, SW_WRONG_MAC,
                            "the network has another K, OPc or algorithm than the card");

    if (sqn_is_checked(&state.config, params->algorithm)) {
        const enum sqn_verdict verdict = sqn_judge(&state, sqn);
        if (verdict != SQN_FRESH) {
            WIPE(*keys);
            return resynchronise(call, params, rand, state.highest, stale[verdict]);
        }
        const sw_t sw = sqn_accept_into(call_fs(call), &state, sqn);
        if (sw != SW_OK)
            return sw;
    } else if (params->algorithm == AKA_XOR &&
               bytes_number(bytes_slice(autn, AKA_SQN_LEN, AKA_AMF_LEN)) ==
                   AMF_TEST_RESYNCHRONISE) {
        WIPE(*keys);
        return resynchronise(call, params, rand, sqn, "AMF FFFF asks a test USIM to resynchronise");
    }
    put_byte(call->out, TAG_AUTHENTICATED);
    put_field(call->out, aka_bytes(&keys->res));
    put_field(call->out, aka_bytes(&keys->ck));
    put_field(call->out, aka_bytes(&keys->ik));
    return SW_OK;
}

static void answer_gsm(struct writer *out, const struct aka_params *params, bytes_t rand,
                       struct aka_keys *keys)
{
    uint8_t sres[AKA_SRES_LEN];
    aka_compute_keys(params, rand.data, keys);
    aka_sres(keys, sres);
    put_field(out, BYTES_OF(sres));
    put_kc(out, keys);
}

/* They are prepared once, until a reset or a write to a twin's key file. */
static const struct aka_params *credentials_of(struct card *card)
{
    struct aka_params params;
    if (!card->credentials && credentials_read(&card->fs, &params)) {
        card->credentials = aka_prepare(&params);
        WIPE(params);
    }
    return card->credentials;
}

struct challenge {
    enum security_context context;
    bytes_t rand, autn;
};

static sw_t compute(struct vusim_call *call, const struct aka_params *params,
                    const struct challenge *challenge, struct aka_keys *keys)
{
    if (!params)
        return vusim_refuse(call, SW_TECHNICAL_PROBLEM,
                            "the card has no K, or an algorithm that vusim cannot run");
    if (challenge->context == CONTEXT_AKA)
        return answer_aka(call, params, challenge->rand, challenge->autn, keys);
    answer_gsm(call->out, params, challenge->rand, keys);
    return SW_OK;
}

/* The ISIM, and on a twin the GSM algorithm's `key_file`, may have other keys than the USIM. */
static sw_t compute_by(struct vusim_call *call, const struct file *key_file,
                       const struct challenge *challenge, struct aka_keys *keys)
{
    struct aka_params own;
    const enum key_source source =
        challenge->context == CONTEXT_AKA
            ? key_files_read_isim(call_fs(call), call->channel->adf, &own)
            : key_files_read_other(call_fs(call), key_file, &own);
    const sw_t sw = compute(call,
                            source == KEYS_OF_THE_USIM  ? credentials_of(call->card)
                            : source == KEYS_OF_ITS_OWN ? &own
                                                        : NULL,
                            challenge, keys);
    WIPE(own);
    return sw;
}

static sw_t answer(struct vusim_call *call, const apdu_t *apdu, enum security_context context,
                   struct aka_keys *keys)
{
    keys->res.len = 0;
    /* Table 7.1.2-1 reserves every other P2. */
    if (apdu->p1 != 0 || apdu->p2 < CONTEXT_GSM ||
        (apdu->p2 > CONTEXT_VGCS && apdu->p2 != CONTEXT_GBA))
        return SW_WRONG_P1_P2;
    if (apdu->p2 != context)
        return SW_CONTEXT_NOT_SUPPORTED;
    bytes_t rest = apdu->data;
    bytes_t rand;
    bytes_t autn = NO_BYTES;
    if (!take_field(&rest, &rand) || rand.len != AKA_RAND_LEN ||
        (context == CONTEXT_AKA && !take_field(&rest, &autn)) || rest.len > 0)
        return vusim_refuse(call, SW_WRONG_LENGTH,
                            context == CONTEXT_AKA
                                ? "the data is not 10, RAND, AUTN's length and AUTN"
                                : "the data is not 10 and RAND");
    const struct challenge challenge = {context, rand, autn};
    if (context == CONTEXT_AKA && call->applet == APPLET_USIM)
        return compute(call, credentials_of(call->card), &challenge, keys);
    return compute_by(call, fs_child(call_fs(call), call->channel->adf, FID_AUTH_KEY_2G),
                      &challenge, keys);
}

sw_t usim_answer_gsm(struct vusim_call *call, bytes_t rand)
{
    const struct file *system = fs_child(call_fs(call), FILE_MF, FID_DF_SYSTEM);
    const struct file *file = system ? fs_child(call_fs(call), system->id, FID_SIM_AUTH_KEY) : NULL;
    struct aka_keys keys;
    uint8_t fields[1 + AKA_SRES_LEN + 1 + AKA_KC_LEN];
    struct writer out = WRITER_ON(fields);
    struct vusim_call inner = *call;
    inner.out = &out;
    const sw_t sw = compute_by(&inner, file, &(struct challenge){CONTEXT_GSM, rand}, &keys);
    put_bytes(call->out, bytes_slice(writer_bytes(&out), 1, AKA_SRES_LEN));
    put_bytes(call->out, bytes_from(writer_bytes(&out), 1 + AKA_SRES_LEN + 1));
    WIPE(fields);
    WIPE(keys);
    return sw;
}

sw_t usim_answer_challenge(struct vusim_call *call, const apdu_t *apdu, struct aka_keys *keys)
{
    return answer(call, apdu, CONTEXT_AKA, keys);
}

static sw_t remember(struct vusim_call *call, const struct aka_keys *keys)
{
    struct vusim_session_keys *kept = vusim_memory(call, VUSIM_CLEAR_ON_RESET);
    if (!kept)
        return SW_MEMORY_PROBLEM;
    *kept = (struct vusim_session_keys){.ck_len = keys->ck.len, .ik_len = keys->ik.len};
    copy_key(kept->ck, aka_bytes(&keys->ck));
    copy_key(kept->ik, aka_bytes(&keys->ik));
    return SW_OK;
}

HOT_PATH sw_t usim_authenticate(struct vusim_call *call, const apdu_t *apdu)
{
    const bool gsm = apdu->p2 == CONTEXT_GSM;
    if (gsm && apdu->p1 == 0 && !usim_has(call, SERVICE_GSM_CONTEXT))
        return vusim_refuse(call, SW_CONTEXT_NOT_SUPPORTED,
                            "service 38 (GSM security context) is off");
    struct aka_keys keys;
    sw_t sw = answer(call, apdu, gsm ? CONTEXT_GSM : CONTEXT_AKA, &keys);
    if (sw == SW_OK && !gsm && keys.res.len > 0) {
        if (usim_has(call, SERVICE_GSM_ACCESS))
            put_kc(call->out, &keys);
        sw = remember(call, &keys);
    }
    WIPE(keys);
    return sw;
}
