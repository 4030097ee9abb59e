#include "sim/support/entropy.h"

#include <errno.h>
#include <pthread.h>
#include <sys/random.h>

bool host_random(uint8_t *out, size_t len)
{
    while (len > 0) {
        const ssize_t got = getrandom(out, len, 0);
        if (got < 0 && errno != EINTR)
            return false;
        if (got > 0) {
            out += got;
            len -= (size_t)got;
        }
    }
    return true;
}

static bool fill(void *context, uint8_t *out, size_t len)
{
    (void)context;
    return host_random(out, len);
}

static pthread_once_t keys_once = PTHREAD_ONCE_INIT;
static pthread_key_t keys[CURVES_OPENSSL + 1];
static bool keys_made;

static void release(void *curves)
{
    curves_free(curves);
}

static void make_keys(void)
{
    keys_made = pthread_key_create(&keys[CURVES_MBEDTLS], release) == 0 &&
                pthread_key_create(&keys[CURVES_OPENSSL], release) == 0;
}

struct curves *host_curves(enum curves_backend backend)
{
    if (pthread_once(&keys_once, make_keys) != 0 || !keys_made)
        return NULL;
    struct curves *curves = pthread_getspecific(keys[backend]);
    if (curves)
        return curves;
    curves = curves_new(backend, (struct rng){fill, NULL});
    if (pthread_setspecific(keys[backend], curves) == 0)
        return curves;
    curves_free(curves);
    return NULL;
}
