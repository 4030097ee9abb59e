#include "sim/diagnose/aka/vector.h"

bool vector_make(const struct aka_params *params, const struct vector_input *input,
                 struct auth_vector *vector, struct vusim_error *err)
{
    struct writer autn = WRITER_ON(vector->autn);
    aka_put_autn(params, input->rand, input->sqn, input->amf, &autn, &vector->keys);
    vector->autn_len = autn.len;
    aka_sres(&vector->keys, vector->sres);
    aka_kc(&vector->keys, vector->kc);
    if (!input->network[0])
        return true;
    return (kdf5g_res_star(&vector->keys, input->network, input->rand, vector->res_star) &&
            kdf5g_hres_star(input->rand, vector->res_star, vector->hres_star) &&
            kdf5g_k_ausf(&vector->keys, input->network, vector->autn, vector->k_ausf) &&
            kdf5g_k_seaf(vector->k_ausf, input->network, vector->k_seaf)) ||
           out_of_memory(err);
}
