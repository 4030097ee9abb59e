#include "sim/diagnose/aka/subscriber.h"

#include "applet/usim/credentials.h"
#include "base/secret.h"

bool subscriber_read(const struct fs *fs, struct subscriber *subscriber)
{
    if (!sqn_read(fs, &subscriber->sqn))
        subscriber->sqn = (struct sqn_state){SQN_USUAL_CONFIG};
    if (credentials_read(fs, &subscriber->params))
        return true;
    WIPE(subscriber->params);
    aka_use_algorithm(&subscriber->params, AKA_MILENAGE);
    return false;
}

bool sqn_after(uint64_t sqn_ms, uint8_t ind_bits, uint64_t *next)
{
    *next = ((sqn_ms >> ind_bits) + 1) << ind_bits;
    return *next <= AKA_SQN_MAX;
}
