"""`judge` with a capture of N2, whose terminal and core are those of tests/peer."""

import json
import struct
from pathlib import Path

import pytest
from peer import keys, wire
from peer.keys import Keys, Security
from peer.registration import CAPABILITY, PUBLIC_A, lv, request_with

XOR = Keys(bytes(range(16)), None)  # the cards of TS 31.121
HOME, VISITED = wire.plmn("246", "081"), wire.plmn("244", "083")
NAME = b"5G:mnc083.mcc244.3gppnetwork.org"
MSIN = wire.bcd("357935793")
SELECT_USIM = "00A4040C07A0000000871002"
READS = [SELECT_USIM, "00B0870009", "00B0840000", "00A4000C025FC0", "00B08A0004", "00B0870075"]
READS_LOCI = [SELECT_USIM, "00B0870009", "00A4000C025FC0", "00B0810014"]


def suci(msin=MSIN, concealed=True, seed=1):
    output = keys.conceal_a(PUBLIC_A, msin, bytes([seed]) * 32) if concealed else msin
    return b"\1" + HOME + b"\x71\xff" + (b"\1\x1e" if concealed else b"\0\0") + output


def guti(tmsi):
    return b"\xf2" + VISITED + b"\0\1\2" + bytes.fromhex(tmsi)


class Run:
    """The card's commands and the NGAP messages, in the order in which they happen."""

    def __init__(self, case):
        self.case, self.steps, self.count = case, [], 0

    def card(self, *commands):
        self.steps += commands

    def send(self, down, nas):
        self.connection.send(down, nas)
        self.steps.append(self.connection.packets[-1])

    def register(self, request, copy=None, assigned="66555555", repeat=None, own_card=True, tac=2):
        self.count += 1
        self.connection = wire.Connection(self.count, VISITED, tac=tac)
        rand = bytes([self.count]) * 16
        autn = XOR.autn(rand, 64 * self.count, b"\x80\0")
        security = Security(keys.k_amf(XOR, rand, autn, NAME, b"246081357935793", False), 0x22)
        for message in [request] + [repeat] * bool(repeat):
            self.send(False, message)
        self.send(True, b"\x7e\0\x56\0\2\0\0\x21" + rand + b"\x20" + lv(autn))
        if own_card:
            self.card(f"008800812210{rand.hex()}10{autn.hex()}")
        self.send(False, b"\x7e\0\x57\x2d" + lv(keys.res_star(XOR, rand, NAME)))
        self.send(True, security.protect(True, 3, b"\x7e\0\x5d\x22\0" + lv(CAPABILITY)))
        self.send(False, security.protect(False, 4, b"\x7e\0\x5e\x71" + lv(copy or request, 2)))
        self.send(True, security.protect(True, 2, b"\x7e\0\x42\1\1\x77" + lv(guti(assigned), 2)))
        self.send(False, security.protect(False, 2, b"\x7e\0\x43"))

    def judge(self, vusim, skew_us=0):
        """The card's answers are vusim's; they are put into GSMTAP here, to give them these times."""
        script = "".join(f"{step}\n" for step in self.steps if isinstance(step, str))
        answers = map(json.loads, vusim("run", "--json", "--card", f"ts31121-{self.case}", "-", input=script).stdout.splitlines())
        frames, card_times, packets, n2_times = [], [], [], []
        for number, step in enumerate(self.steps):
            time = 10**15 + 1000 * number
            if not isinstance(step, str):
                packets.append(step)
                n2_times.append(time + skew_us)
                continue
            answer = next(answers)
            tpdus = [b"\x3b\0"] if step == "reset" else tpdus_of(bytes.fromhex(step), answer)
            frames += [gsmtap(tpdu, step == "reset") for tpdu in tpdus]
            card_times += [time] * len(tpdus)
        Path("card.pcap").write_bytes(wire.pcap(frames, 101, card_times))
        Path("n2.pcap").write_bytes(wire.capture(packets, n2_times))
        results = [vusim("judge", self.case, *files, "--json", status=None).stdout
                   for files in (["card.pcap", "n2.pcap"], ["n2.pcap", "card.pcap"])]
        one, other = (json.loads(result)["cases"][0] for result in results)
        assert one == other
        return one["verdict"], " ".join([c["observed"] for c in one["criteria"] if c["verdict"] != "pass"] + one["problems"])


def tpdus_of(command, answer):
    data, sw = bytes.fromhex(answer["data"]), bytes.fromhex(answer["sw"])
    if data and len(command) > 5:
        return [command + bytes([0x61, len(data)]), bytes([0, 0xC0, 0, 0, len(data)]) + data + sw]
    return [command + data + sw]


def gsmtap(payload, is_atr):
    udp = struct.pack(">HHHH", 4729, 4729, 24 + len(payload), 0) + bytes([2, 4, 4] + [0] * 9 + [is_atr, 0, 0, 0]) + payload
    return struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(udp), 0, 0, 64, 17, 0) + b"\x7f\0\0\1" * 2 + udp


IN_CLEAR = request_with(suci(concealed=False))
AS_NAI = b"\x11type0.rid17.schid1.hnkey30.ecckey%s.cip%s.mac%s@5gc.mnc081.mcc246.3gppnetwork.org" % tuple(
    part.hex().encode() for part in (suci()[8:40], suci()[40:-8], suci()[-8:]))


@pytest.mark.parametrize(
    "how, verdict, words",
    [
        ({}, "pass", ""),
        ({"repeat": request_with(suci(seed=2))}, "pass", ""),
        ({"repeat": IN_CLEAR}, "fail", "in a later REGISTRATION REQUEST: wrong scheme"),
        ({"copy": IN_CLEAR}, "fail", "in the container of the SECURITY MODE COMPLETE: wrong scheme"),
        ({"request": request_with(AS_NAI)}, "fail", "sent as a NAI"),
        ({"request": request_with(suci(MSIN + b"\xff"))}, "fail", "padded with FF"),
        ({"own_card": False}, "inconclusive", "could not be deciphered"),
    ],
)
def test_every_identity_of_a_registration_is_judged(vusim, how, verdict, words):
    run = Run("5.3.11")
    run.card("reset", *READS)
    run.register(**{"request": request_with(suci()), **how})
    found, observed = run.judge(vusim)
    assert found == verdict and words in observed


def test_another_cards_terminal_is_passed_over(vusim):
    run = Run("5.3.11")
    run.card("reset", *READS)
    run.register(IN_CLEAR, own_card=False)
    run.register(request_with(suci()))
    assert run.judge(vusim) == ("pass", "")


def power_cycle(assigned, sent, copied=None, reads_again=True, tac=2):
    """5.3.8. The card's first 5G-GUTI is that of its clause 5.3.8.4.1."""
    run = Run("5.3.8")
    run.card("reset", *READS_LOCI, *([] if reads_again else ["reset", *READS_LOCI]))
    run.register(request_with(guti("66436587")), assigned=assigned, tac=tac)
    run.card("reset", *(READS_LOCI if reads_again else [SELECT_USIM]))
    tai = b"\x52" + VISITED + tac.to_bytes(3, "big")
    run.register(request_with(guti(sent)), request_with(guti(copied or sent), rest=tai), "66555556")
    return run


def test_the_guti_that_was_really_assigned_counts(vusim):
    assert power_cycle("66555555", "66555555").judge(vusim) == ("pass", "")
    assert power_cycle("c0000777", "c0000777", tac=7).judge(vusim) == ("pass", "")
    assert power_cycle("c0000777", "66555555").judge(vusim)[0] == "fail"
    verdict, observed = power_cycle("66555555", "66555555", copied="66436587").judge(vusim)
    assert verdict == "fail" and "container of the SECURITY MODE COMPLETE: not the expected 5G-GUTI" in observed


def test_a_terminals_own_reset_is_no_power_cycle(vusim):
    run = power_cycle("66555555", "66555555", reads_again=False)
    verdict, observed = run.judge(vusim)
    assert verdict == "fail" and "EF.IMSI not read" in observed
    verdict, observed = run.judge(vusim, skew_us=10**9)
    assert verdict == "inconclusive" and "may have reset the card as it started" in observed
    assert power_cycle("66555555", "66555555").judge(vusim, skew_us=10**9) == ("pass", "")
