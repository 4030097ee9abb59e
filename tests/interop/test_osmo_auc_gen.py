"""The card and the aka commands against libosmocore's osmo-auc-gen."""

import json
import random
import re
import subprocess

import pytest


def osmo_name(algorithm):
    """Newer versions tell the test algorithm from GSM's."""
    trial = ["osmo-auc-gen", "-3", "-a", "XOR-3G", "-k", "00" * 16, "--opc", "00" * 16]
    return "XOR-3G" if algorithm == "xor" and subprocess.run(trial, capture_output=True).returncode == 0 else algorithm


class Subscriber:
    """Seeded keys, on our card and in osmo-auc-gen."""

    def __init__(self, vusim, algorithm, operator_key):
        self.vusim = vusim
        self.random = random.Random(algorithm + operator_key)
        k, op = self.hex(16), self.hex(16)
        self.card = [f"--set=auth.{each}" for each in [f"algorithm={algorithm}", f"k={k}"]]
        self.card.append(f"--set=auth.{operator_key}={op}")
        self.osmo_keys = ["-3", "-a", osmo_name(algorithm), "-k", k, f"--{operator_key}", op]

    def hex(self, length):
        return self.random.randbytes(length).hex()

    def osmo(self, *args, rand=None, amf="8000"):
        command = ["osmo-auc-gen", *self.osmo_keys, "-f", amf, "-r", rand or self.hex(16), *args]
        result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
        return dict(re.findall(r"^(\S+):\t(\w+)$", result.stdout, re.MULTILINE))

    def answers(self, *vectors, card=None):
        """The card's response data for each challenge, in one session."""
        commands = [f"008800812210{each['RAND']}10{each['AUTN']}" for each in vectors]
        script = "\n".join(["select ADF.USIM", *commands])
        result = self.vusim("run", "--json", *(card or self.card), "-", input=script)
        return [json.loads(line)["data"].lower() for line in result.stdout.splitlines()[1:]]


def success(vector):
    length = len(vector["RES"]) // 2
    return f"db{length:02x}{vector['RES']}10{vector['CK']}10{vector['IK']}08{vector['Kc']}"


@pytest.fixture(params=["milenage op", "milenage opc", "xor opc"])
def subscriber(request, vusim):
    return Subscriber(vusim, *request.param.split())


@pytest.fixture
def milenage(vusim):
    return Subscriber(vusim, "milenage", "opc")


def test_its_vectors_are_accepted(subscriber):
    vectors = [subscriber.osmo("-s", seq << 5 | seq * 7 % 32) for seq in range(1, 11)]
    assert subscriber.answers(*vectors) == list(map(success, vectors))


def test_the_gsm_context_agrees(subscriber):
    vector = subscriber.osmo("-s", 32)
    expectation = f"04 {vector['SRES']} 08 {vector['Kc']} 9000"
    script = f"select ADF.USIM\n008800801110{vector['RAND']} => {expectation}\n"
    subscriber.vusim("run", *subscriber.card, "-", input=script)


def test_our_vectors_are_the_same(subscriber):
    for _ in range(5):
        amf = subscriber.hex(2)
        theirs = subscriber.osmo("-s", subscriber.random.randrange(32, 2**48), amf=amf)
        args = ["--rand", theirs["RAND"], "--sqn-decimal", theirs["SQN"], "--amf", amf]
        result = subscriber.vusim("aka", "vector", "--json", *subscriber.card, *args)
        ours = json.loads(result.stdout)
        for name in ["AUTN", "RES", "CK", "IK", "SRES", "Kc"]:
            assert ours[name.lower()] == theirs[name]


def test_vectors_may_come_out_of_order_but_only_once(milenage):
    newer, older = milenage.osmo("-s", 9 << 5 | 1), milenage.osmo("-s", 8 << 5 | 2)
    answers = milenage.answers(newer, older, older, newer)
    assert answers[:2] == [success(newer), success(older)]
    for vector, answer in zip([older, newer], answers[2:]):
        assert answer.startswith("dc0e")
        assert milenage.osmo("-A", answer[4:], rand=vector["RAND"])["SQN.MS"] == newer["SQN"]


@pytest.mark.parametrize("highest", [0x1234, 2**43 + 0x25, 2**48 - 100])
def test_resynchronisation_lasts_in_a_store(milenage, highest):
    card = [*milenage.card, f"--set=auth.sqn={highest:012x}"]
    milenage.vusim("new", "card.db", "--from=default", *card)
    store = ["--card", "card.db"]
    stale = milenage.osmo("-s", highest)
    auts = milenage.answers(stale, card=store)[0].removeprefix("dc0e")
    fresh = milenage.osmo("-A", auts, rand=stale["RAND"])
    assert int(fresh["SQN.MS"]) == highest

    args = [*store, "--json", "--rand", stale["RAND"], "--auts", auts]
    assert json.loads(milenage.vusim("aka", "vector", *args).stdout)["autn"] == fresh["AUTN"]
    report = json.loads(milenage.vusim("aka", "explain", *args).stdout)
    assert (report["sqn_ms_decimal"], report["next_sqn_decimal"]) == (highest, int(fresh["SQN"]))

    assert milenage.answers(fresh, card=store) == [success(fresh)]
    assert milenage.answers(fresh, card=store)[0].startswith("dc0e")


def test_the_xor_card_resynchronises_on_amf_ffff(vusim):
    xor = Subscriber(vusim, "xor", "opc")
    vector = xor.osmo("-s", 0x1234, amf="ffff")
    (answer,) = xor.answers(vector)
    assert answer.startswith("dc0e")
    decoded = xor.osmo("-A", answer[4:], rand=vector["RAND"], amf="0000")
    assert decoded["SQN.MS"] == vector["SQN"]
