/* These stand in for libpcsclite's functions, with the results that it documents for a client that
 * polkit refuses: at the daemon (access_pcsc), or at the card (access_card). */
#include <winscard.h>

#include "sim/transport/reader/pcsc.h"
#include "tests/support/test.h"

static bool daemon_allowed;

/* NOLINTBEGIN(readability-non-const-parameter): the signatures are pcsc-lite's */
LONG SCardEstablishContext(DWORD dwScope, LPCVOID pvReserved1, LPCVOID pvReserved2,
                           LPSCARDCONTEXT phContext)
{
    (void)dwScope, (void)pvReserved1, (void)pvReserved2, (void)phContext;
    return daemon_allowed ? SCARD_S_SUCCESS : SCARD_W_SECURITY_VIOLATION;
}

LONG SCardListReaders(SCARDCONTEXT hContext, LPCSTR mszGroups, LPSTR mszReaders,
                      LPDWORD pcchReaders)
{
    (void)hContext, (void)mszGroups, (void)pcchReaders;
    memcpy(mszReaders, "one\0", 5);
    return SCARD_S_SUCCESS;
}

LONG SCardConnect(SCARDCONTEXT hContext, LPCSTR szReader, DWORD dwShareMode,
                  DWORD dwPreferredProtocols, LPSCARDHANDLE phCard, LPDWORD pdwActiveProtocol)
{
    (void)hContext, (void)szReader, (void)dwShareMode, (void)dwPreferredProtocols;
    (void)phCard, (void)pdwActiveProtocol;
    return SCARD_W_SECURITY_VIOLATION;
}
/* NOLINTEND(readability-non-const-parameter) */

TEST_LOOP(a_refusal_by_polkit_comes_with_its_remedy, 2)
{
    struct vusim_error err = {0};
    daemon_allowed = _i == 1;
    ck_assert_ptr_null(pcsc_open("one", &err));
    ck_assert_int_eq(err.status, VUSIM_ENVIRONMENT);
    assert_contains(err.message, "org.debian.pcsc-lite.access_pcsc");
    assert_contains(err.message, "/etc/polkit-1/rules.d");
}
