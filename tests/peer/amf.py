"""A live AMF on a Unix socket, for a gNB that connects to it."""

import hashlib
import hmac
import socket
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace

from cryptography.hazmat.primitives.asymmetric import x25519

from peer import keys, wire
from peer.keys import Keys, Security
from peer.registration import NETWORK, Core, Registration, Terminal, guti_of, lv

PRIVATE_A = bytes.fromhex("c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d")  # TS 33.501 C.4.3
NG_SETUP, INITIAL_UE_MESSAGE, UPLINK_NAS = 21, 15, 46
Dialogue = Generator[None, bytes, None]


def take_length(data: bytes) -> tuple[bytes, bytes]:
    size, start = (data[0], 1) if data[0] < 128 else (int.from_bytes(data[:2], "big") & 0x3FFF, 2)
    return data[start:start + size], data[start + size:]


def elements_of(message: bytes) -> dict[int, bytes]:
    rest, found = take_length(message[3:])[0][3:], {}
    while rest:
        name = int.from_bytes(rest[:2], "big")
        found[name], rest = take_length(rest[3:])
    return found


def imsi_of(identity: bytes) -> str | None:
    """Of a SUCI of network 001-01, under the null scheme or profile A."""
    output = identity[8:]
    if identity[6]:
        shared = x25519.X25519PrivateKey.from_private_bytes(PRIVATE_A).exchange(
            x25519.X25519PublicKey.from_public_bytes(output[:32]))
        stream = b"".join(hashlib.sha256(shared + bytes([0, 0, 0, n]) + output[:32]).digest() for n in (1, 2))
        if hmac.digest(stream[32:], output[32:-8], "sha256")[:8] != output[-8:]:
            return None
        output = keys.aes_ctr(stream[:16], stream[16:32], output[32:-8])
    return "00101" + wire.bcd(output.hex()).hex().rstrip("f")


def eap_attributes(nas: bytes) -> dict[int, bytes]:
    rest, found = nas[14:], {}
    while rest:
        found[rest[0]], rest = rest[2:4 * rest[1]], rest[4 * rest[1]:]
    return found


def opened(security: Security, nas: bytes) -> bytes:
    plain = security.cipher(False, nas[7:])
    assert security.protect(False, nas[1], plain) == nas, "an uplink message has a wrong MAC or count"
    return plain


@dataclass
class Amf:
    subscribers: dict[str, Keys]
    core: Core = field(default_factory=Core)
    refuses_gnb: bool = False
    # What goes out in place of the Nth message; None closes the connection.
    tamper: Callable[[int, bytes], list[bytes] | None] = lambda _, message: [message]
    completed: list[str] = field(default_factory=list)  # the IMSIs that registered and deregistered
    most_at_once: int = 0
    failure: Exception | None = None

    def authenticate(self, run: Registration, held: Keys) -> Generator[None, bytes, bool]:
        for _ in range(2):
            run.challenge(held)
            nas = yield
            attributes = eap_attributes(nas) if run.core.eap else {}
            auts = attributes.get(4, b"") if run.core.eap else nas[6:] if nas[2:4] == b"\x59\x15" else b""
            if not auts:
                break
            sqn = int.from_bytes(keys.xor(auts, held.ak(run.rand, True)), "big")
            assert auts == held.auts(run.rand, sqn)
            run.core.sqn = sqn + 32 if run.core.resynchronises else run.core.sqn
        if not run.core.eap:
            return nas == b"\x7e\0\x57\x2d" + lv(keys.res_star(held, run.rand, run.core.name))
        mac = attributes.get(11, b"?")[2:]
        return (attributes.get(3, b"")[2:] == held.res_ck_ik(run.rand)[0] and
                hmac.digest(run.k_aut(held), nas[6:].replace(mac, bytes(16)), "sha256")[:16] == mac)

    def serve_terminal(self, run: Registration) -> Dialogue:
        request = yield
        send = run.connection.send
        end = 6 + int.from_bytes(request[4:6], "big")
        imsi = imsi_of(request[6:end])
        if not imsi or imsi not in self.subscribers:
            return send(True, b"\x7e\0\x44\7")
        run.terminal = Terminal(imsi, self.subscribers[imsi])
        if not (yield from self.authenticate(run, run.terminal.keys)):
            return send(True, b"\x7e\0\x58")
        security = run.context(run.core.seaf_name or run.core.name)
        success = b"\x78" + lv(b"\3\1\0\4", 2) + b"\x38" + lv(bytes(2)) if run.core.eap else b""
        send(True, security.protect(True, 3, bytes([0x7E, 0, 0x5D, run.core.selected, 0]) + request[end + 1:] + success))
        complete = yield
        if complete[1] != 4:
            return None
        assert request[4:end] in opened(security, complete)
        guti = guti_of(run.connection.number)
        send(True, security.protect(True, 2, b"\x7e\0\x42\1\1\x77" + lv(guti, 2)))
        assert opened(security, (yield)) == b"\x7e\0\x43"
        assert opened(security, (yield)) == b"\x7e\0\x45\1" + lv(guti, 2)
        self.completed.append(imsi)
        return send(True, security.protect(True, 2, b"\x7e\0\x46"))

    def answers(self, message: bytes, runs: dict[int, tuple[Registration, Dialogue]]) -> list[bytes]:
        elements = elements_of(message)
        if message[1] == NG_SETUP and self.refuses_gnb:
            return [b"\x40" + wire.pdu(NG_SETUP, [(15, b"\x88")])[1:]]
        if message[1] == NG_SETUP:
            served = [(1, b"\1\0amf"), (96, b"\0\0" + NETWORK + b"\2\0\x40"), (86, b"\xff"), (80, b"\0" + NETWORK + b"\0\0\0\x08")]
            return [b"\x20" + wire.pdu(NG_SETUP, served)[1:]]
        if message[1] not in (INITIAL_UE_MESSAGE, UPLINK_NAS):
            return []
        number = int.from_bytes(elements[85][1:], "big")
        if message[1] == INITIAL_UE_MESSAGE:
            run = Registration(Terminal(), replace(self.core), number)
            run.packets.append(wire.Packet(False, message))
            runs[number] = run, self.serve_terminal(run)
            next(runs[number][1])
            self.most_at_once = max(self.most_at_once, len(runs))
        if number not in runs:
            return []
        run, dialogue = runs[number]
        sent = len(run.packets)
        try:
            dialogue.send(take_length(elements[38])[0])
        except StopIteration:
            run.connection.release()
            del runs[number]
        return [packet.data for packet in run.packets[sent:]]

    def serve(self, listener: socket.socket) -> None:
        runs: dict[int, tuple[Registration, Dialogue]] = {}
        count = 0
        try:
            with listener, listener.accept()[0] as gnb:
                while message := gnb.recv(65535):
                    for answer in self.answers(message, runs):
                        instead, count = self.tamper(count, answer), count + 1
                        if instead is None:
                            return
                        for packet in instead:
                            gnb.send(packet)
        except ConnectionError:
            pass
        except Exception as failure:  # for the test's own thread to raise
            self.failure = failure

    def start(self, path: str) -> threading.Thread:
        listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        listener.bind(path)
        listener.listen()
        thread = threading.Thread(target=self.serve, args=(listener,), daemon=True)
        thread.start()
        return thread
