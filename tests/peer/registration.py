"""A terminal and a core that each act on what they hold, so a mistake in one plays out by itself."""

import hmac
import random
from dataclasses import dataclass, field

from peer import keys, wire
from peer.keys import Keys, Security

# TS 35.208 4.3, test set 1; TS 33.501 C.4.3
K = bytes.fromhex("465b5ce8b199b49faa5f0a2ee238a6bc")
OP = bytes.fromhex("cdc202d5123e20f62b6d676ac72cb318")
SET_1 = Keys(K, keys.opc_of(K, OP))
PUBLIC_A = bytes.fromhex("5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650")
NETWORK = wire.plmn("001", "01")
NAME = b"5G:mnc001.mcc001.3gppnetwork.org"
CAPABILITY = b"\xe0\xe0"


def lv(value: bytes, size: int = 1) -> bytes:
    return len(value).to_bytes(size, "big") + value


def guti_of(tmsi: int, eps: bool = False) -> bytes:
    return (b"\xf6" if eps else b"\xf2") + NETWORK + b"\2\0\x40" + tmsi.to_bytes(4, "big")


def request_with(identity: bytes, octet: int = 0x79, rest: bytes = b"") -> bytes:
    return bytes([0x7E, 0, 0x41, octet]) + lv(identity, 2) + b"\x2e" + lv(CAPABILITY) + rest


def eap(code: int, subtype: int, attributes: list[tuple[int, bytes]], k_aut: bytes = b"") -> bytes:
    body = bytes([50, subtype, 0, 0])
    for kind, value in attributes + [(11, bytes(18))] * bool(k_aut):
        value += bytes(-(len(value) + 2) % 4)
        body += bytes([kind, (len(value) + 2) // 4]) + value
    packet = bytes([code, 1]) + (4 + len(body)).to_bytes(2, "big") + body
    return b"\x78" + lv(packet[:-16] + hmac.digest(k_aut, packet, "sha256")[:16] if k_aut else packet, 2)


@dataclass
class Terminal:
    imsi: str = "001010123456789"
    keys: Keys = SET_1
    sqn: int = 0
    name: bytes = NAME
    key_id: int = 0  # with any other, the SUCI is under profile A
    auts_amf: bytes = bytes(2)
    spoils_complete: bool = False
    guti: bytes = b""
    security: Security | None = None


@dataclass
class Core:
    keys: Keys | None = SET_1  # None: it finds no such subscriber
    sqn: int = 64
    amf: bytes = b"\x80\0"
    name: bytes = NAME
    seaf_name: bytes | None = None
    resynchronises: bool = True
    selected: int = 0x22
    replayed: bytes = CAPABILITY
    eap: bool = False
    eps: bool = False
    dice: random.Random = field(default_factory=lambda: random.Random(1))


class Registration:
    def __init__(self, terminal: Terminal, core: Core, number: int = 1, station: int = 1):
        self.terminal, self.core = terminal, core
        self.connection = wire.Connection(number, NETWORK, core.eps, station=station)
        self.packets = self.connection.packets
        self.rand = self.autn = self.request = b""

    def plain(self, kind_5g: int, kind_eps: int, rest: bytes = b"") -> bytes:
        return bytes([7, kind_eps] if self.core.eps else [0x7E, 0, kind_5g]) + rest

    def identity(self) -> bytes:
        terminal = self.terminal
        if self.core.eps:
            return wire.bcd("9" + terminal.imsi)
        output = wire.bcd(terminal.imsi[5:])
        if terminal.key_id:
            output = keys.conceal_a(PUBLIC_A, output, self.core.dice.randbytes(32))
        return b"\1" + NETWORK + b"\xf0\xff" + bytes([terminal.key_id > 0, terminal.key_id]) + output

    def k_aut(self, held: Keys) -> bytes:
        return keys.eap_master_key(held, self.rand, self.autn, self.core.name, self.terminal.imsi.encode())[16:48]

    def challenge(self, held: Keys) -> None:
        core = self.core
        self.rand = core.dice.randbytes(16)
        self.autn = held.autn(self.rand, core.sqn, core.amf)
        values = b"\0\2\0\0\x21" + self.rand + b"\x20" + lv(self.autn)
        if core.eap:
            attributes = [(1, bytes(2) + self.rand), (2, bytes(2) + self.autn), (24, b"\0\1"), (23, lv(core.name, 2))]
            values = b"\0\2\0\0" + eap(1, 1, attributes, self.k_aut(held))
        self.connection.send(True, self.plain(0x56, 0x52, b"\0" + self.rand + lv(self.autn) if core.eps else values))

    def refuse(self, cause: int, auts: bytes = b"") -> int:
        if self.core.eap:
            self.connection.send(False, self.plain(0x57, 0, eap(2, 4, [(4, auts)]) if auts else eap(2, 2, [])))
        else:
            self.connection.send(False, self.plain(0x59, 0x5C, bytes([cause]) + (b"\x30" + lv(auts) if auts else b"")))
        return cause

    def answer(self) -> int:
        """The cause of the terminal's refusal, or 0."""
        terminal, rand, autn = self.terminal, self.rand, self.autn
        sqn = int.from_bytes(keys.xor(autn[:6], terminal.keys.ak(rand)), "big")
        if terminal.keys.autn(rand, sqn, autn[6:8]) != autn or (self.core.eap and self.core.name != terminal.name):
            return self.refuse(20)
        if not autn[6] & 0x80:
            return self.refuse(26)
        if sqn >> 5 <= terminal.sqn >> 5:
            return self.refuse(21, terminal.keys.auts(rand, terminal.sqn, terminal.auts_amf))
        res = terminal.keys.res_ck_ik(rand)[0]
        if self.core.eap:
            rest = eap(2, 1, [(3, (8 * len(res)).to_bytes(2, "big") + res)], self.k_aut(terminal.keys))
        else:
            rest = lv(res) if self.core.eps else b"\x2d" + lv(keys.res_star(terminal.keys, rand, terminal.name))
        self.connection.send(False, self.plain(0x57, 0x53, rest))
        return 0

    def authenticate(self, held: Keys) -> bool:
        self.challenge(held)
        cause = self.answer()
        if cause == 21 and self.terminal.auts_amf == bytes(2):
            self.core.sqn = self.terminal.sqn + 32 if self.core.resynchronises else self.core.sqn + 1
            self.challenge(held)
            cause = self.answer()
        return cause == 0 and (self.core.eps or self.core.name == self.terminal.name)

    def context(self, name: bytes) -> Security:
        terminal, core = self.terminal, self.core
        key = (keys.k_asme(terminal.keys, self.rand, self.autn, NETWORK) if core.eps else
               keys.k_amf(terminal.keys, self.rand, self.autn, name, terminal.imsi.encode(), core.eap))
        return Security(key, core.selected, core.eps)

    def secure(self) -> Security | None:
        core = self.core
        security = self.context(core.seaf_name or core.name)
        command = self.plain(0x5D, 0x5D, bytes([core.selected, 0]) + lv(core.replayed))
        self.connection.send(True, security.protect(True, 3, command))
        if security.k_int != self.context(self.terminal.name).k_int or core.replayed != CAPABILITY:
            self.connection.send(False, self.plain(0x5F, 0x5F, b"\x18" if core.replayed == CAPABILITY else b"\x17"))
            return None
        complete = security.protect(False, 4, self.plain(0x5E, 0x5E, b"" if core.eps else b"\x71" + lv(self.request, 2)))
        if self.terminal.spoils_complete:
            complete = complete[:3] + bytes([complete[3] ^ 1]) + complete[4:]
        self.connection.send(False, complete)
        return None if self.terminal.spoils_complete else security

    def accept(self, security: Security) -> None:
        guti = guti_of(self.connection.number, self.core.eps)
        bearer = bytes.fromhex("5201c10109020161 05010a2d0002")
        rest = b"\1\x21" + lv(b"\0" + NETWORK + b"\0\1") + lv(bearer, 2) + b"\x50" + lv(guti)
        rest = rest if self.core.eps else b"\1\1\x77" + lv(guti, 2)
        self.connection.send(True, security.protect(True, 2, self.plain(0x42, 0x42, rest)))
        self.connection.send(False, security.protect(False, 2, self.plain(0x43, 0x43, b"\0\3\x52\0\xc2" * self.core.eps)))
        self.terminal.guti, self.terminal.security = guti, security

    def play(self) -> list[wire.Packet]:
        self.request = request_with(self.identity())
        if self.core.eps:
            self.request = b"\7\x41\x71" + lv(self.identity()) + lv(CAPABILITY) + lv(b"\2\1\xd0\x11", 2)
        self.connection.send(False, self.request)
        if not self.core.keys:
            self.connection.send(True, self.plain(0x44, 0x44, b"\7"))
        elif not self.authenticate(self.core.keys):
            self.connection.send(True, self.plain(0x58, 0x54))
        elif security := self.secure():
            self.accept(security)
        if not self.core.eps:
            self.connection.release()
        return self.packets

    def update(self) -> list[wire.Packet]:
        """A mobility registration under the context of an earlier one (TS 24.501 4.4.6)."""
        security = self.terminal.security
        assert security
        container = security.cipher(False, request_with(self.terminal.guti, 0x02))
        request = request_with(self.terminal.guti, 0x02, b"\x71" + lv(container, 2))
        self.connection.send(False, security.protect(False, 1, request))
        self.accept(security)
        return self.packets


def example() -> bytes:
    """examples/failed-registration.pcap: the core holds the default card's OPc as OP."""
    assert SET_1.opc
    return wire.capture(Registration(Terminal(), Core(Keys(K, keys.opc_of(K, SET_1.opc)))).play())
