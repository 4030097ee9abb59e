"""NGAP and S1AP in aligned PER, in SCTP, in a pcap file."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass


def bcd(digits: str) -> bytes:
    digits += "f" * (len(digits) % 2)
    return bytes.fromhex("".join(high + low for low, high in zip(digits[::2], digits[1::2])))


def plmn(mcc: str, mnc: str) -> bytes:
    return bcd(mcc + (mnc[2:] or "f") + mnc[:2])


def ran_plmn(network: bytes) -> bytes:
    """NAS's coding as NGAP and S1AP have it (TS 38.413 9.3.3.5)."""
    digits = bcd(network.hex()).hex()
    return network if digits[3] == "f" else bcd(digits[:3] + digits[4:] + digits[3])


def with_length(value: bytes) -> bytes:
    return (bytes([len(value)]) if len(value) < 128 else (0x8000 | len(value)).to_bytes(2, "big")) + value


def integer(number: int, shift: int) -> bytes:
    size = max(1, (number.bit_length() + 7) // 8)
    return bytes([size - 1 << shift]) + number.to_bytes(size, "big")


def pdu(procedure: int, elements: list[tuple[int, bytes]]) -> bytes:
    listed = b"".join(name.to_bytes(2, "big") + b"\0" + with_length(value) for name, value in elements)
    return bytes([0, procedure, 0x40]) + with_length(len(elements).to_bytes(3, "big") + listed)


@dataclass
class Packet:
    down: bool
    data: bytes
    eps: bool = False
    station: int = 1


class Connection:
    """One terminal's messages through a base station."""

    def __init__(self, number: int, network: bytes, eps: bool = False, tac: int = 1, station: int = 1):
        self.number, self.network, self.eps, self.tac, self.station = number, ran_plmn(network), eps, tac, station
        self.packets: list[Packet] = []

    def send(self, down: bool, nas: bytes) -> None:
        first = not self.packets
        if self.eps:
            ids = [(0, integer(self.number + 7, 6)), (8, integer(self.number, 6))]
            place = [(67, b"\0" + self.network + self.tac.to_bytes(2, "big")), (100, b"\0" + self.network + bytes(4))]
            procedure, payload, cause = (12 if first else 11 if down else 13), 26, (134, b"\x30")
        else:
            ids = [(10, integer(self.number + 7, 5)), (85, integer(self.number, 6))]
            place = [(121, b"\x40" + self.network + b"\0\0\0\1\0" + self.network + self.tac.to_bytes(3, "big"))]
            procedure, payload, cause = (15 if first else 4 if down else 46), 38, (90, b"\x18")
        elements = ids[first:] + [(payload, with_length(nas))] + ([] if down else place) + [cause] * first
        self.packets.append(Packet(down, pdu(procedure, elements), self.eps, self.station))

    def release(self) -> None:
        pair = integer(self.number + 7, 1) + integer(self.number, 6)
        self.packets.append(Packet(True, pdu(41, [(114, pair), (15, b"\x40")]), station=self.station))


class Sctp:
    """Frames for packets. Checksums are left at zero, as offloading leaves them in captures."""

    def __init__(self, ipv6: bool = False):
        self.ipv6 = ipv6
        self.tsns: dict[tuple[int, bool], int] = {}

    def chunk(self, packet: Packet, data: bytes | None = None, flags: int = 3) -> bytes:
        data = packet.data if data is None else data
        tsn = self.tsns[packet.station, packet.down] = self.tsns.get((packet.station, packet.down), 100) + 1
        head = struct.pack(">BBHIHHI", 0, flags, 16 + len(data), tsn, 1, 0, 18 if packet.eps else 60)
        return head + data + bytes(-len(data) % 4)

    def frames(self, packet: Packet, chunks: bytes, piece: int = 65000) -> list[bytes]:
        """More than one if the datagram is cut into fragments of `piece` bytes."""
        order = slice(None, None, -1 if packet.down else 1)
        ports = [40000 + packet.station, 36412 if packet.eps else 38412][order]
        sctp = struct.pack(">HHII", *ports, 2 * packet.station + packet.down, 0) + chunks
        hosts = b"".join((b"\xfd" + bytes(14) if self.ipv6 else b"\x0a\0\0") + bytes([n]) for n in [packet.station, 200][order])
        name = self.tsns[packet.station, packet.down] & 0xFFFF
        frames = []
        for at in range(0, len(sctp), piece):
            part, more = sctp[at:at + piece], at + piece < len(sctp)
            if not self.ipv6:
                head = struct.pack(">HBBHHHBBH", 0x0800, 0x45, 0, 20 + len(part), name, more << 13 | at // 8, 64, 132, 0)
            else:
                part = struct.pack(">BBHI", 132, 0, at | more, name) + part if len(sctp) > piece else part
                head = struct.pack(">HIHBB", 0x86DD, 6 << 28, len(part), 44 if len(sctp) > piece else 132, 64)
            frames.append(bytes(12) + head + hosts + part)
        return frames


def pcap(frames: Iterable[bytes], link_type: int = 1, times_us: Iterable[int] | None = None) -> bytes:
    parts = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, link_type)]
    for frame, time in zip(frames, times_us or range(10**15, 10**16, 1000)):
        parts.append(struct.pack("<IIII", *divmod(time, 10**6), len(frame), len(frame)) + frame)
    return b"".join(parts)


def capture(packets: Iterable[Packet], times_us: Iterable[int] | None = None) -> bytes:
    sctp = Sctp()
    return pcap((sctp.frames(packet, sctp.chunk(packet))[0] for packet in packets), times_us=times_us)
