"""The card against a sender of the test's own, written from TS 102 225 5 and TS 23.048 6."""

import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

KIC, KID = bytes(range(32)), bytes(range(64, 96))
# By key version: the algorithm, the keys' length, and its code in KIc and KID.
KEY_SETS = {1: ("aes", 16, 2), 2: ("3des", 16, 5), 3: ("3des", 24, 9), 4: ("aes", 32, 2)}
USIM, MF = "B00140", "B00120"
DONE = "AB07800102" "23029000"
pytestmark = pytest.mark.filterwarnings("ignore:.*TripleDES")


def cipher(version, key):
    name, size, _ = KEY_SETS[version]
    return algorithms.AES(key[:size]) if name == "aes" else algorithms.TripleDES((key[:size] * 2)[:24])


def cbc(version, key):
    algorithm = cipher(version, key)
    return Cipher(algorithm, modes.CBC(bytes(algorithm.block_size // 8)))


def checksum(version, data):
    if KEY_SETS[version][0] == "3des":
        return cbc(version, KID).encryptor().update(data + bytes(-len(data) % 8))[-8:]
    mac = CMAC(cipher(version, KID))
    mac.update(data)
    return mac.finalize()[:8]


def tlv(tag, value):
    return bytes([tag, 0x81, len(value)] if len(value) > 127 else [tag, len(value)]) + value


def script(*commands):
    return tlv(0xAA, b"".join(tlv(0x22, bytes.fromhex(command)) for command in commands))


def route(byte):
    return script("00A4090C045FC04F0A", f"00D6000001{byte:02X}")


def packet(data, counter, version=1, spi1=0x16, spi2=0x19, tar=USIM):
    padding = -(14 + len(data)) % (cipher(version, KIC).block_size // 8) if spi1 & 4 else 0
    data += bytes(padding)
    key = version << 4 | KEY_SETS[version][2]
    clear = (22 + len(data)).to_bytes(2, "big") + bytes([21, spi1, spi2, key, key]) + bytes.fromhex(tar)
    fields = counter.to_bytes(5, "big") + bytes([padding])
    secured = fields + checksum(version, clear + fields + data) + data
    return clear + (cbc(version, KIC).encryptor().update(secured) if spi1 & 4 else secured)


def receipt(answer, version=1, ciphered=True):
    """The status, the counter and the data of a proof of receipt that has a checksum."""
    whole = bytes.fromhex(answer[:-4])
    assert whole[:6] == b"\2\x71\0" + (len(whole) - 5).to_bytes(2, "big") + b"\x12"
    rest = cbc(version, KIC).decryptor().update(whole[9:]) if ciphered else whole[9:]
    assert rest[7:15] == checksum(version, whole[:9] + rest[:7] + rest[15:])
    return rest[6], int.from_bytes(rest[:5], "big"), rest[15:len(rest) - rest[5]].hex().upper()


def envelope(header, body):
    user_data = bytes([len(header)]) + header + body
    tpdu = bytes.fromhex("44 0481 2143 7FF6 52101000000000") + bytes([len(user_data)]) + user_data
    data = tlv(0xD1, bytes.fromhex("82028381 0603911032") + tlv(0x8B, tpdu))
    return f"80C20000{len(data):02X}{data.hex()}00"


def single(whole):
    return envelope(b"\x70\0", whole)


def parts(whole, reference):
    """Three of them. The last holds the script's end, after the checksum."""
    return [envelope(bytes([0, 3, reference, 3, number]) + b"\x70\0" * (number == 1), body)
            for number, body in enumerate([whole[:16], whole[16:32], whole[32:]], 1)]


@pytest.fixture
def card(vusim):
    keys = [{"version": version, "algorithm": name, "kic": KIC[:size].hex(), "kid": KID[:size].hex()}
            for version, (name, size, _) in KEY_SETS.items()]
    targets = [{"tar": USIM, "minimum_security": "12"}, {"tar": MF, "root": "MF", "rights": ["pin1"]}]
    Path("card.json").write_text(json.dumps({"ota": {"keys": keys, "targets": targets}}))
    vusim("new", "card.db", "--from", "card.json")

    def send(*commands):
        lines = vusim("run", "--card", "card.db", "--json", "-", input="\n".join(commands)).stdout
        return [answer["data"] + answer["sw"] for answer in map(json.loads, lines.splitlines())]

    return send


@pytest.mark.parametrize("version", KEY_SETS)
def test_a_packet_runs_once(card, version):
    message = single(packet(route(0x42), 9, version))
    assert receipt(card(message)[0], version) == (0, 9, DONE)
    again, indicator = card(message, "read EF.Routing_Indicator")
    assert (receipt(again, version), indicator) == ((2, 9, ""), "42FF00009000")


def test_refused_packets_leave_the_store_as_it_was(vusim, card):
    before = vusim("export", "card.db", "--secrets").stdout
    good = packet(route(0x42), 9)
    forged = good[:-1] + bytes([good[-1] ^ 1])
    refused = [forged, packet(route(0x42), 9, spi1=0x06), packet(route(0x42), 9, tar="B00141")]
    assert card(*map(single, refused)) == [f"027100000B0A{tar}000000000000{status}9000"
                                           for tar, status in [(USIM, "01"), (USIM, "0A"), ("B00141", "09")]]
    assert vusim("export", "card.db", "--secrets").stdout == before


def test_the_parts_of_four_packets_may_be_interleaved(card):
    messages = [parts(packet(route(n), n), reference=n) for n in (1, 2, 3, 4)]
    answers = card(*(message[number] for number in (2, 0, 1) for message in messages))
    assert answers[:8] == ["9000"] * 8
    assert [receipt(answer) for answer in answers[8:]] == [(0, n, DONE) for n in (1, 2, 3, 4)]


def test_a_packet_outwaits_any_number_that_are_finished(card):
    slow = parts(packet(route(9), 9), reference=9)
    others = [part for n in range(1, 9) for part in parts(packet(route(n), n), reference=n)]
    assert receipt(card(slow[0], *others, *slow[1:])[-1]) == (0, 9, DONE)


def test_a_fifth_unfinished_packet_displaces_the_longest_silent(card):
    messages = [parts(packet(route(n), n), reference=n) for n in (1, 2, 3, 4, 5)]
    *_, second, _, first = card(*(message[0] for message in messages), *messages[1][1:], *messages[0][1:])
    assert (receipt(second), first) == ((0, 2, DONE), "9000")


@pytest.mark.parametrize("late", [[0], [1], [2], [1, 2]])
def test_late_copies_do_not_spoil_later_packets_with_the_same_reference(card, late):
    first, second, third = (parts(packet(route(n), n), reference=7) for n in (1, 2, 3))
    answers = card(*first, *(first[number] for number in late), *second, *third)[-6:]
    assert answers[:2] + answers[3:5] == ["9000"] * 4
    assert [receipt(answers[2]), receipt(answers[5])] == [(0, 2, DONE), (0, 3, DONE)]


def test_a_part_that_is_the_same_in_the_next_packet_counts(card):
    first, second = (parts(packet(route(1), n, spi1=0x12, spi2=0x09), reference=7) for n in (1, 2))
    assert first[2] == second[2]
    assert receipt(card(*first, *reversed(second))[-1], ciphered=False) == (0, 2, DONE)


def test_a_replay_or_forgery_in_parts_is_answered(card):
    good = packet(route(1), 1)
    forged = parts(good[:12] + bytes([good[12] ^ 1]) + good[13:], reference=7)
    answers = card(*parts(good, reference=7) * 2, *forged)
    assert receipt(answers[5]) == (2, 1, "")
    assert answers[8] == f"027100000B0A{USIM}000000000000019000"


def test_a_script_gets_neither_the_terminals_rights_nor_its_application(card):
    tries = [script("00A4000C022F00", "00040000"), script("00A4000C023F00", "00A4000C027FFF")]
    messages = [single(packet(data, n, tar=MF)) for n, data in enumerate(tries, 1)]
    _, _, deactivate, select, *terminal = card(
        "verify adm1 88888888", "select EF.IMSI", *messages, "00B0000001", "00040800022F00")
    assert [receipt(deactivate)[2][-4:], receipt(select)[2][-4:]] == ["6982", "6A82"]
    assert terminal == ["089000", "9000"]
