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
