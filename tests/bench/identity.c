/* GET IDENTITY, beside mbedTLS's bare key generation and ECDH on a group that is loaded once. */
#include <mbedtls/ecdh.h>

#include "sim/support/entropy.h"
#include "tests/bench/bench.h"

struct bare {
    mbedtls_ecp_group group;
    mbedtls_ecp_point home, public_key;
    mbedtls_mpi private_key, secret;
};

static int fill(void *context, unsigned char *out, size_t len)
{
    (void)context;
    return host_random(out, len) ? 0 : -1;
}

static void bare_start(struct bare *bare, mbedtls_ecp_group_id curve)
{
    mbedtls_ecp_group_init(&bare->group);
    mbedtls_ecp_point_init(&bare->home);
    mbedtls_ecp_point_init(&bare->public_key);
    mbedtls_mpi_init(&bare->private_key);
    mbedtls_mpi_init(&bare->secret);
    EXPECT(mbedtls_ecp_group_load(&bare->group, curve) == 0);
    EXPECT(mbedtls_ecdh_gen_public(&bare->group, &bare->private_key, &bare->home, fill, NULL) == 0);
}

static void run_bare(void *context, size_t count)
{
    struct bare *bare = context;
    while (count-- > 0) {
        EXPECT(mbedtls_ecdh_gen_public(&bare->group, &bare->private_key, &bare->public_key, fill,
                                       NULL) == 0);
        EXPECT(mbedtls_ecdh_compute_shared(&bare->group, &bare->secret, &bare->home,
                                           &bare->private_key, fill, NULL) == 0);
    }
}

/* Le is 00, so each is answered 6Cxx and sent again. */
static void run_card(void *card, size_t count)
{
    static const uint8_t get_identity[] = {0x80, 0x78, 0x00, 0x01, 0x00};
    struct vusim_response response;
    while (count-- > 0)
        EXPECT(vusim_command(card, get_identity, sizeof get_identity, &response) == 0x9000 &&
               response.len > 50);
}

void bench_identity(const char *folder)
{
    (void)folder;
    static struct bare a;
    static struct bare b;
    bare_start(&a, MBEDTLS_ECP_DP_CURVE25519);
    bare_start(&b, MBEDTLS_ECP_DP_SECP256R1);
    const struct contender contenders[] = {
        {"bare_a", run_bare, &a},
        {"card_a", run_card, open_usim("ts31121-5.3.12", NULL)},
        {"bare_b", run_bare, &b},
        {"card_b", run_card, open_usim("ts31121-5.3.3", NULL)},
    };
    race(contenders, COUNT_OF(contenders), 40);
}
