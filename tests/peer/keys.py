"""AKA and the key hierarchies, on python3-cryptography."""

import hashlib
import hmac
from dataclasses import dataclass

from cryptography.hazmat.primitives import cmac, serialization
from cryptography.hazmat.primitives.asymmetric import x25519
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes


def xor(a: bytes, b: bytes) -> bytes:
    return bytes(x ^ y for x, y in zip(a, b))


def aes(key: bytes, block: bytes) -> bytes:
    return Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(block)


def aes_ctr(key: bytes, counter: bytes, data: bytes) -> bytes:
    return Cipher(algorithms.AES(key), modes.CTR(counter)).encryptor().update(data)


def opc_of(k: bytes, op: bytes) -> bytes:
    return xor(aes(k, op), op)


@dataclass(frozen=True)
class Keys:
    """MILENAGE (TS 35.206 4.1), or without an OPc the test algorithm (TS 34.108 8.1.2)."""

    k: bytes
    opc: bytes | None

    def out(self, rand: bytes, number: int, in1: bytes = b"") -> bytes:
        assert self.opc
        temp = aes(self.k, xor(rand, self.opc))
        turn = (8, 0, 4, 8, 12)[number - 1]
        mixed = xor(in1 or temp, self.opc)
        mixed = xor(mixed[turn:] + mixed[:turn], ((1 << number) >> 2).to_bytes(16, "big"))
        return xor(aes(self.k, xor(temp, mixed) if in1 else mixed), self.opc)

    def mac(self, rand: bytes, sqn: bytes, amf: bytes, star: bool = False) -> bytes:
        if not self.opc:
            return xor(xor(self.k, rand), sqn + amf)
        return self.out(rand, 1, (sqn + amf) * 2)[8 * star:][:8]

    def ak(self, rand: bytes, star: bool = False) -> bytes:
        return self.out(rand, 5 if star else 2)[:6] if self.opc else xor(self.k, rand)[3:9]

    def res_ck_ik(self, rand: bytes) -> tuple[bytes, bytes, bytes]:
        if self.opc:
            return self.out(rand, 2)[8:], self.out(rand, 3), self.out(rand, 4)
        mixed = xor(self.k, rand)
        return mixed, mixed[1:] + mixed[:1], mixed[2:] + mixed[:2]

    def autn(self, rand: bytes, sqn: int, amf: bytes) -> bytes:
        coded = sqn.to_bytes(6, "big")
        return xor(coded, self.ak(rand)) + amf + self.mac(rand, coded, amf)

    def auts(self, rand: bytes, sqn: int, amf: bytes = bytes(2)) -> bytes:
        coded = sqn.to_bytes(6, "big")
        return xor(coded, self.ak(rand, True)) + self.mac(rand, coded, amf, True)


def kdf(key: bytes, fc: int, *parameters: bytes) -> bytes:
    """TS 33.220 B.2"""
    return hmac.digest(key, bytes([fc]) + b"".join(p + len(p).to_bytes(2, "big") for p in parameters), "sha256")


def res_star(keys: Keys, rand: bytes, name: bytes) -> bytes:
    res, ck, ik = keys.res_ck_ik(rand)
    return kdf(ck + ik, 0x6B, name, rand, res)[16:]


def eap_master_key(keys: Keys, rand: bytes, autn: bytes, name: bytes, identity: bytes) -> bytes:
    """RFC 9048 3.3: K_aut is at 16, and EMSK at 144."""
    _, ck, ik = keys.res_ck_ik(rand)
    primes = kdf(ck + ik, 0x20, name, autn[:6])
    block, stream = b"", b""
    for number in range(1, 8):
        block = hmac.digest(primes[16:] + primes[:16], block + b"EAP-AKA'" + identity + bytes([number]), "sha256")
        stream += block
    return stream


def k_amf(keys: Keys, rand: bytes, autn: bytes, name: bytes, supi: bytes, eap: bool) -> bytes:
    """TS 33.501 A.2, A.6 and A.7"""
    _, ck, ik = keys.res_ck_ik(rand)
    k_ausf = eap_master_key(keys, rand, autn, name, supi)[144:176] if eap else kdf(ck + ik, 0x6A, name, autn[:6])
    return kdf(kdf(k_ausf, 0x6C, name), 0x6D, supi, bytes(2))


def k_asme(keys: Keys, rand: bytes, autn: bytes, plmn: bytes) -> bytes:
    _, ck, ik = keys.res_ck_ik(rand)
    return kdf(ck + ik, 0x10, plmn, autn[:6])


class Security:
    """One end's NAS context with the AES algorithms (TS 33.401 B.1.3, B.2.3). Any other cipher but the null
    one is played by AES under another key."""

    def __init__(self, key: bytes, selected: int, eps: bool = False):
        fc = 0x15 if eps else 0x69
        self.k_enc = kdf(key, fc, b"\1", bytes([selected >> 4]))[16:]
        self.k_int = kdf(key, fc, b"\2", bytes([selected & 15]))[16:]
        self.ciphers, self.eps, self.counts = selected >> 4 != 0, eps, [0, 0]

    def frame(self, down: bool) -> bytes:
        return self.counts[down].to_bytes(4, "big") + bytes([(not self.eps) << 3 | down << 2, 0, 0, 0])

    def cipher(self, down: bool, data: bytes) -> bytes:
        return aes_ctr(self.k_enc, self.frame(down) + bytes(8), data) if self.ciphers else data

    def protect(self, down: bool, header: int, plain: bytes) -> bytes:
        body = bytes([self.counts[down] & 255]) + (self.cipher(down, plain) if header in (2, 4) else plain)
        mac = cmac.CMAC(algorithms.AES(self.k_int))
        mac.update(self.frame(down) + body)
        self.counts[down] += 1
        return bytes([header << 4 | 7] if self.eps else [0x7E, header]) + mac.finalize()[:4] + body


def conceal_a(home_key: bytes, plain: bytes, ephemeral: bytes) -> bytes:
    """TS 33.501 C.3.4.1"""
    own = x25519.X25519PrivateKey.from_private_bytes(ephemeral)
    public = own.public_key().public_bytes(serialization.Encoding.Raw, serialization.PublicFormat.Raw)
    shared = own.exchange(x25519.X25519PublicKey.from_public_bytes(home_key))
    stream = b"".join(hashlib.sha256(shared + bytes([0, 0, 0, n]) + public).digest() for n in (1, 2))
    ciphertext = aes_ctr(stream[:16], stream[16:32], plain)
    return public + ciphertext + hmac.digest(stream[32:], ciphertext, "sha256")[:8]
