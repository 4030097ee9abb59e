"""TS 33.501 annex C on python3-cryptography, sharing nothing with the C code.

Keys are bytes; `scheme` is 1 for profile A and 2 for profile B.
"""

import hmac
import os

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, x25519
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf.x963kdf import X963KDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

# The home network private keys of TS 33.501 C.4.3 and C.4.4, which the default card has.
TEST_KEYS = {
    1: bytes.fromhex("c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d"),
    2: bytes.fromhex("f1ab1074477ebcc7f554ea1c5fc368b1616730155e0041ac447d6301975fecda"),
}


def private_object(scheme, private):
    if scheme == 1:
        return x25519.X25519PrivateKey.from_private_bytes(private)
    return ec.derive_private_key(int.from_bytes(private, "big"), ec.SECP256R1())


def public_key(scheme, private, compressed=False):
    public = private_object(scheme, private).public_key()
    if scheme == 1:
        return public.public_bytes(Encoding.Raw, PublicFormat.Raw)
    form = PublicFormat.CompressedPoint if compressed else PublicFormat.UncompressedPoint
    return public.public_bytes(Encoding.X962, form)


def _keys(scheme, private, peer, ephemeral):
    own = private_object(scheme, private)
    if scheme == 1:
        shared = own.exchange(x25519.X25519PublicKey.from_public_bytes(peer))
    else:
        point = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), peer)
        shared = own.exchange(ec.ECDH(), point)
    keys = X963KDF(hashes.SHA256(), 64, ephemeral).derive(shared)
    return keys[:16], keys[16:32], keys[32:]


def _ctr(key, icb, data):
    """The counter is the block's last 32 bits alone."""
    start = int.from_bytes(icb[12:], "big")
    counters = (((start + i) % 2**32).to_bytes(4, "big") for i in range(len(data) // 16 + 1))
    aes = Cipher(algorithms.AES(key), modes.ECB()).encryptor()
    return bytes(a ^ b for a, b in zip(data, aes.update(b"".join(icb[:12] + c for c in counters))))


def conceal(scheme, home_public, plaintext, ephemeral_private=None, compressed=True, kdf_compressed=False):
    """The scheme output. Without `compressed` it has a fault that some terminals have."""
    private = ephemeral_private or b"\x7f" + os.urandom(31)
    ephemeral = public_key(scheme, private, compressed)
    key, icb, mac_key = _keys(scheme, private, home_public, public_key(scheme, private, compressed or kdf_compressed))
    ciphertext = _ctr(key, icb, plaintext)
    return ephemeral + ciphertext + hmac.digest(mac_key, ciphertext, "sha256")[:8]


def reveal(scheme, home_private, output):
    """The plaintext; ValueError if the MAC does not verify."""
    size = 32 if scheme == 1 else 33
    ephemeral, ciphertext, mac = output[:size], output[size:-8], output[-8:]
    key, icb, mac_key = _keys(scheme, home_private, ephemeral, ephemeral)
    if hmac.digest(mac_key, ciphertext, "sha256")[:8] != mac:
        raise ValueError("the MAC does not verify")
    return _ctr(key, icb, ciphertext)


def to_bcd(digits):
    return bytes.fromhex((digits + "f" * (len(digits) % 2))[::-1])[::-1]


def from_bcd(coded):
    return coded[::-1].hex()[::-1].rstrip("f")


def reveal_string(suci, keys=TEST_KEYS):
    """The SUPI of a concealed "suci-..." string, or of an IMSI's in clear; `keys` is by scheme."""
    network, _routing, scheme, _key_id, output = suci[len("suci-0-") :].rsplit("-", 4)
    if scheme == "0":
        return f"imsi-{network.replace('-', '')}{output}"
    plaintext = reveal(int(scheme), keys[int(scheme)], bytes.fromhex(output))
    if suci.startswith("suci-0-"):
        return f"imsi-{network.replace('-', '')}{from_bcd(plaintext)}"
    return f"nai-{plaintext.decode()}@{network}"
