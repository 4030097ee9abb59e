"""A live gNB and a terminal that reads no card, for an AMF on a Unix socket: gnb.py [BEHAVIOUR]"""

import hmac
import os
import random
import signal
import socket
import sys

from peer import keys, wire
from peer.amf import eap_attributes, elements_of, take_length
from peer.keys import Keys, Security
from peer.registration import CAPABILITY, eap, lv, request_with

# The card of TS 31.121 5.3.1, in a cell of network 310-410.
IMSI = b"246081357935793"
KEYS = Keys(bytes(range(16)), None)
SUCI = bytes.fromhex("0142168071ff000053975397f3")
NETWORK = wire.plmn("310", "410")
NAME = b"5G:mnc410.mcc310.3gppnetwork.org"
SESSION_REQUEST = b"\x7e\0\x67\1" + lv(bytes.fromhex("2e0507c1ffff"), 2) + b"\x12\5\x81"


class Station:
    def __init__(self, behaviour: str):
        self.behaviour = behaviour
        self.link = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.link.connect(os.environ["VUSIM_N2"].removeprefix("unix:"))
        self.connection = wire.Connection(70000, NETWORK, tac=7)

    def send(self, nas: bytes) -> None:
        self.connection.send(False, nas)
        self.link.send(self.connection.packets[-1].data)

    def receive(self) -> dict[int, bytes]:
        return elements_of(self.link.recv(65535))

    def nas(self) -> bytes:
        return take_length(self.receive()[38])[0]

    def set_up(self) -> None:
        plmn = wire.ran_plmn(NETWORK)
        areas = b"\0\0\0\0\7\0" + plmn + b"\0\0\x10\x10\xab\xcd\xef"
        self.link.send(wire.pdu(21, [(27, b"\0" + plmn + b"\x50\0\0\0\1"), (102, areas), (21, b"\x40")]))
        assert self.receive()[80] == b"\0" + plmn + areas[-7:]

    def authenticate(self) -> bytes:
        """K_AMF"""
        request = self.nas()
        is_eap = request[7] == 0x78
        attributes = eap_attributes(request[4:]) if is_eap else {1: bytes(2) + request[8:24], 2: request[24:]}
        rand, autn = attributes[1][2:], attributes[2][2:]
        assert autn == KEYS.autn(rand, int.from_bytes(keys.xor(autn[:6], KEYS.ak(rand)), "big"), b"\x80\0")
        answer = b"\x2d" + lv(keys.res_star(KEYS, rand, NAME))
        if is_eap:
            k_aut = keys.eap_master_key(KEYS, rand, autn, NAME, IMSI)[16:48]
            assert hmac.digest(k_aut, request[10:-16] + bytes(16), "sha256")[:16] == request[-16:]
            answer = eap(2, 1, [(3, b"\0\x80" + KEYS.res_ck_ik(rand)[0])], k_aut)
        if self.behaviour == "vanishes":
            sys.exit(9)
        self.send(b"\x7e\0\x57" + answer)
        return keys.k_amf(KEYS, rand, autn, NAME, IMSI, is_eap)

    def register(self) -> None:
        request = request_with(SUCI)
        self.send(request[:-1] + b"\x40" if self.behaviour == "lacks-nia2" else request)
        if self.behaviour == "stalls":
            return
        k_amf = self.authenticate()
        command = self.nas()
        security = Security(k_amf, command[10])
        assert security.protect(True, 3, command[7:]) == command and command[12:15] == lv(CAPABILITY)
        complete = security.protect(False, 4, b"\x7e\0\x5e\x71" + lv(request, 2))
        self.send(complete[:2] + bytes(4) + complete[6:] if self.behaviour == "spoils-mac" else complete)

        def opened(nas: bytes) -> bytes:
            plain = security.cipher(True, nas[7:])
            assert security.protect(True, 2, plain) == nas
            return plain

        context = self.receive()
        accept = opened(take_length(context[38])[0])
        assert context[94] == keys.kdf(k_amf, 0x6E, bytes(4), b"\1")  # TS 33.501 A.9
        assert b"\xf2" + NETWORK in accept and accept.endswith(b"\x15\5\4\2\xab\xcd\xef")
        self.send(security.protect(False, 2, SESSION_REQUEST))
        assert opened(self.nas())[6:11] == bytes.fromhex("2e0507c320")
        self.send(security.protect(False, 2, b"\x7e\0\x43"))

    def babble(self) -> None:
        dice = random.Random(3)
        self.send(request_with(SUCI))
        sound = self.connection.packets[0].data
        for at in range(len(sound)):
            for spoilt in (sound[:at + 1], dice.randbytes(at + 1), sound[:at] + dice.randbytes(1) + sound[at + 1:]):
                self.link.send(spoilt)
        self.link.send(bytes(70000))


def main(behaviour: str = "conforms") -> None:
    station = Station(behaviour)
    if behaviour == "ignores-sigterm":
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    station.set_up()
    if behaviour == "babbles":
        station.babble()
    elif behaviour == "floods":
        station.link.setblocking(True)
        while True:
            station.send(b"\x7e\0\x64\x6f")
    else:
        station.register()
    signal.pause()


if __name__ == "__main__":
    main(*sys.argv[1:])
