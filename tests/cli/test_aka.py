"""`vusim aka vector`, `vusim aka explain`, and a running card's hints."""

import json

import pytest
from conftest import ROOT

MILENAGE = json.loads((ROOT / "vectors/milenage.json").read_text())["sets"]
TUAK = json.loads((ROOT / "vectors/tuak.json").read_text())["sets"]
OTHERS = json.loads((ROOT / "vectors/aka-cryptomobile.json").read_text())

# The default card has the keys of the first set. These tokens are libosmocore's, for SQN 32.
FIRST, SECOND = MILENAGE[:2]
RAND = FIRST["rand"]
AUTN = "aa689c6483508000904cbb451b65def8"
AUTS = "451e8beca41bf8ee589d46d835c9"
XOR_K = "000102030405060708090a0b0c0d0e0f"
XOR_AUTN = "bd9232ae9a09800023543ebd92122e9a"


def settings(**values):
    return [f"--set=auth.{name}={value}" for name, value in values.items()]


def autn_of(data):
    return f"{int(data['sqn'], 16) ^ int(data['f5'], 16):012x}{data['amf']}{data['f1']}"


def challenge_of(data):
    return [f"--{name}={data[name]}" for name in ["rand", "sqn", "amf"]]


def tuak_settings(data):
    names = ["k", "top", "mac_bits", "res_bits", "ck_bits", "ik_bits", "keccak_iterations"]
    return settings(algorithm="tuak", **{name: data[name] for name in names})


@pytest.fixture
def vector(vusim):
    return lambda *args: json.loads(vusim("aka", "vector", "--json", *args).stdout)


@pytest.fixture
def explain(vusim):
    def run(*args):
        result = vusim("aka", "explain", "--json", *args, status=None)
        report = json.loads(result.stdout)
        report["problems"] = [each["code"] for each in report["findings"] if each["problem"]]
        report["remarks"] = [each["code"] for each in report["findings"] if not each["problem"]]
        assert report["ok"] == (not report["problems"])
        assert result.returncode == (0 if report["ok"] else 1)
        return report

    return run


def assert_is_set(made, data):
    assert made["autn"] == autn_of(data)
    assert [made["res"], made["ck"], made["ik"]] == [data["f2"], data["f3"], data["f4"]]


def test_the_default_vector_is_the_default_cards_next(vector):
    made = vector("--rand", RAND)
    assert (made["sqn"], made["sqn_decimal"], made["autn"]) == ("000000000020", 32, AUTN)
    assert (made["sres"], made["kc"]) == ("46f8416a", "eae4be823af9a08b")
    assert made["apdu"] == f"008800812210{RAND}10{AUTN}"
    assert made["res_star"] == OTHERS["kdf_sets"][0]["res_star"]
    assert vector()["rand"] != vector()["rand"]


@pytest.mark.parametrize("name", ["op", "opc"])
def test_keys_from_options(vector, name):
    made = vector("--k", SECOND["k"], f"--{name}", SECOND[name], *challenge_of(SECOND))
    assert_is_set(made, SECOND)


def test_a_new_k_goes_with_the_cards_op(vector):
    made = vector(*settings(op=SECOND["op"]), "--k", SECOND["k"], *challenge_of(SECOND))
    assert_is_set(made, SECOND)


@pytest.mark.parametrize("data", TUAK, ids=range(len(TUAK)))
def test_tuak_in_the_cards_sizes(vector, data):
    assert_is_set(vector(*tuak_settings(data), *challenge_of(data)), data)


@pytest.mark.parametrize("data", OTHERS["kdf_sets"], ids=lambda data: data["network"])
def test_5g_derivations(vector, data):
    keys = ["--k", data["k"], "--opc", data["opc"]]
    made = vector(*keys, *challenge_of(data), "--network", data["network"])
    for name in ["network", "res_star", "hres_star", "k_ausf", "k_seaf"]:
        assert made[name] == data[name]


def test_the_serving_network(vector):
    assert vector("--network", "208-93")["network"] == "5G:mnc093.mcc208.3gppnetwork.org"
    home = vector("--set", "imsi=310410123456789", "--set", "mnc_length=3")
    assert home["network"] == "5G:mnc410.mcc310.3gppnetwork.org"
    assert "res_star" not in vector("--set", "nai=user@example.org")


def test_ways_to_give_sqn(vector):
    for args in [["--sqn", "40"], ["--sqn", "0x40"], ["--sqn-decimal", "64"], ["--auts", AUTS]]:
        assert vector("--rand", RAND, *args)["sqn"] == "000000000040"
    assert vector("--ind-bits", "0")["sqn_decimal"] == 1
    assert vector(*settings(sqn="ff9bb4d0b607"))["sqn"] == "ff9bb4d0b620"


def test_a_stores_next_sqn_moves_on(vusim, vector):
    vusim("new", "card.db", "--from", "default")
    for expected in [32, 64]:
        made = vector("--card", "card.db")
        assert made["sqn_decimal"] == expected
        script = f"select ADF.USIM\n{made['apdu']} => DB 08 {made['res']} * 9000\n"
        vusim("run", "--card", "card.db", "-", input=script)


@pytest.mark.parametrize(
    "args, status, message",
    [
        (["vector", "--k", XOR_K], 2, "MILENAGE needs an OP or OPc"),
        (["vector", "--k", XOR_K[2:]], 2, "--k: 30 hex digits"),
        (["vector", "--k", ""], 2, "--k: no hex digits"),
        (["vector", "--op", XOR_K * 2], 2, "MILENAGE needs an OP or OPc of 16 bytes"),
        (["vector", "--op", XOR_K, "--opc", XOR_K], 2, "--op does not go with --opc"),
        (["vector", "--algorithm", "tuak"], 2, "TUAK needs a TOP or TOPc"),
        (["vector", "--algorithm", "comp128"], 2, "milenage, tuak or xor"),
        (["vector", "--sqn", "1" + "0" * 13], 2, "--sqn: longer than 6 bytes"),
        (["vector", "--sqn", "1", "--auts", AUTS], 2, "does not go with"),
        (["vector", "--network", "00101"], 2, "--network: give MCC-MNC"),
        (["vector", "--network", "5G:\x1b[2J"], 2, "--network: give MCC-MNC"),
        (["vector", "--network", "5G:" + "a" * 1018], 2, "longer than 1020"),
        (["vector", "--auts", AUTS], 2, "needs the --rand"),
        (["vector", "--auts", AUTS, "--rand", XOR_K], 1, "AUTS does not verify"),
        (["vector", *settings(sqn="ffffffffffe0")], 1, "no SQN is next"),
        (["explain", "--rand", RAND], 2, "needs --autn or --auts"),
        (["explain", "--autn", AUTN], 2, "needs --rand"),
        (["explain", "--rand", RAND, "--autn", AUTS], 2, "--autn: 14 bytes, where 16"),
    ],
)
def test_refusals(vusim, args, status, message):
    result = vusim("aka", *args, status=status)
    assert message in result.stderr
    assert result.stdout == "" and XOR_K[2:] not in result.stderr


def test_a_good_challenge_has_no_findings(explain):
    report = explain("--rand", RAND, "--autn", AUTN)
    assert report["autn_verifies"] and report["findings"] == []
    assert (report["sqn"], report["amf"], report["res"]) == ("000000000020", "8000", FIRST["f2"])


ZEROS = "00" * 16
OPERATORS = OTHERS["constant_sets"][0]
MISTAKES = [
    (settings(op=FIRST["opc"]), AUTN, ["op_is_opc"], "if the value entered as OP is OPc"),
    (settings(opc=FIRST["op"]), AUTN, ["opc_is_op"], "if the value held as OPc is OP"),
    (settings(k=FIRST["opc"], opc=FIRST["k"]), AUTN, ["k_swapped"], "K changes places"),
    (settings(k=FIRST["op"], op=FIRST["k"]), AUTN, ["k_swapped"], "K changes places"),
    (settings(algorithm="xor"), AUTN, ["wrong_algorithm"], "algorithm milenage, not xor"),
    (settings(k=XOR_K), XOR_AUTN, ["wrong_algorithm"], "algorithm xor, not milenage"),
    (settings(algorithm="xor", op=FIRST["opc"]), AUTN, ["wrong_algorithm", "op_is_opc"], "also"),
    (settings(r2=5, c1=OPERATORS["c1"]), AUTN, ["wrong_constants"], "standard r1-r5"),
    (settings(k=SECOND["k"]), AUTN, ["autn_unverified"], "differ in K"),
]


@pytest.mark.parametrize("card, autn, problems, hint", MISTAKES, ids=[row[3] for row in MISTAKES])
def test_mistakes_are_explained_and_hinted(vusim, explain, card, autn, problems, hint):
    report = explain(*card, "--rand", RAND, "--autn", autn)
    assert not report["autn_verifies"] and report["problems"] == problems
    assert report.get("sqn") == (None if problems == ["autn_unverified"] else "000000000020")

    script = f"select ADF.USIM\n008800812210{RAND}10{autn} => 9862\n"
    stderr = vusim("run", *card, "-", input=script).stderr
    assert hint in stderr
    for secret in ["k", "op", "opc", "f2", "f3", "f4"]:
        assert FIRST[secret] not in stderr.lower()


def test_opc_entered_as_op_in_a_public_report(vusim):
    args = ["--k", "8baf473f2f8fd09487cccbd7097c6862", "--op", "8e27b6af0e692e750f32667a3b14605d"]
    args += ["--rand", "935f5e4dbba731dfb16121147ff999c5"]
    text = vusim("aka", "explain", *args, "--autn", "22ad6a98c2098000ddd62fce6604755d", status=1)
    for part in ["9862", "entered as OP is OPc", "16f3b3f70fc2", "64944baa8554747f"]:
        assert part in text.stdout
    assert text.stdout.count("problem:") == 1


def test_other_mistakes(explain, vector):
    assert explain("--rand", AUTN, "--autn", RAND)["problems"] == ["rand_swapped"]
    for name in ["op", "opc"]:
        autn = vector("--rand", RAND, f"--{name}", ZEROS)["autn"]
        assert explain("--rand", RAND, "--autn", autn)["problems"] == [f"{name}_zero"]
    assert explain("--rand", RAND, "--autn", AUTN + "00" * 8)["problems"] == ["autn_length"]
    assert explain("--rand", XOR_K, "--auts", AUTS)["problems"] == ["auts_unverified"]
    report = explain("--algorithm", "xor", "--k", FIRST["k"], "--rand", RAND, "--autn", AUTN)
    assert "give OP or OPc" in report["findings"][0]["message"]


@pytest.mark.parametrize("data", TUAK, ids=range(len(TUAK)))
def test_tuaks_sizes_are_found(explain, data):
    keys = ["--algorithm", "tuak", "--k", data["k"], "--op", data["top"]]
    report = explain(*keys, "--rand", data["rand"], "--autn", autn_of(data))
    assert report["problems"] == ["wrong_sizes"] and report["res"] == data["f2"]
    for name in ["mac_bits", "res_bits", "ck_bits", "ik_bits", "keccak_iterations"]:
        assert f"{name} {data[name]}" in report["findings"][0]["message"]


def test_auts_is_decoded(explain):
    report = explain("--rand", RAND, "--auts", AUTS)
    assert report["auts_verifies"] and report["ok"] and report["remarks"] == ["sqn_unknown"]
    assert (report["sqn_ms"], report["next_sqn_decimal"]) == ("000000000020", 64)
    assert explain("--rand", RAND, "--auts", AUTS, "--ind-bits", "0")["next_sqn_decimal"] == 33
    assert explain("--rand", RAND, "--auts", AUTS, "--autn", AUTN)["problems"] == ["sqn_replayed"]
    report = explain("--rand", RAND, "--auts", AUTS, "--op", FIRST["opc"])
    assert report["problems"] == ["op_is_opc"] and report["sqn_ms_decimal"] == 32


SQN_TROUBLE = [
    # The card's highest, the core's, the problems, and the next that the card accepts
    (0, 1, ["sqn_zero", "sqn_ind"], 32),
    (0x20, 0x20, ["sqn_replayed"], 0x40),
    (0, (2**28 + 1) << 5, ["sqn_ahead"], 32),
    (2**40, 0x21, ["sqn_old"], 2**40 + 32),
    (2**47 + 7, 7 + 32, ["sqn_old"], 2**47 + 32),
]


@pytest.mark.parametrize("highest, sqn, problems, accepted", SQN_TROUBLE)
def test_sqn_trouble_and_its_cure(vusim, explain, vector, highest, sqn, problems, accepted):
    card = settings(sqn=f"{highest:012x}")
    bad, good = (vector("--rand", RAND, "--sqn-decimal", value) for value in [sqn, accepted])
    report = explain(*card, "--rand", RAND, "--autn", bad["autn"])
    assert (report["problems"], report["next_sqn_decimal"]) == (problems, accepted)

    script = f"select ADF.USIM\n{bad['apdu']} => DC 0E * 9000\n{good['apdu']} => DB * 9000\n"
    result = vusim("run", "--json", *card, "-", input=script)
    assert f"the next SQN that the card accepts is {accepted:012x}" in result.stderr
    auts = json.loads(result.stdout.splitlines()[1])["data"][4:]
    report = explain("--rand", RAND, "--auts", auts, "--autn", bad["autn"])
    assert (report["sqn_ms_decimal"], report["next_sqn_decimal"]) == (highest, accepted)
    assert not report["ok"] and ("sqn_large" in report["remarks"]) == (highest >= 2**43)


@pytest.mark.parametrize(
    "sqn, problem",
    [(0x21, "sqn_ind"), (0x20, "sqn_replayed"), (0x40, "sqn_refused"), ((2**28 + 1) << 5, "sqn_refused"), ((2**28 + 2) << 5, "sqn_ahead")],
)
def test_an_auts_names_no_cause_beyond_the_evidence(explain, vector, sqn, problem):
    autn = vector("--rand", RAND, "--sqn-decimal", sqn)["autn"]
    report = explain("--rand", RAND, "--auts", AUTS, "--autn", autn)
    assert (report["problems"], report["remarks"]) == ([problem], [])


def test_xor_uses_no_op_so_none_is_blamed(explain):
    for card in [settings(k=XOR_K, op=FIRST["op"]), settings(k=XOR_K, opc=FIRST["op"])]:
        assert explain(*card, "--rand", RAND, "--autn", XOR_AUTN)["problems"] == ["wrong_algorithm"]


def test_a_tuak_auts_shows_only_the_macs_size(vusim, explain, vector):
    card = settings(algorithm="tuak", top=TUAK[0]["top"], mac_bits=128, res_bits=256)
    stale = vector(*card, "--rand", RAND, "--sqn", "0")["apdu"]
    answer = vusim("run", "--json", *card, "-", input=f"select ADF.USIM\n{stale}\n").stdout.splitlines()[1]
    report = explain(*settings(algorithm="tuak", top=TUAK[0]["top"]), "--rand", RAND, "--auts", json.loads(answer)["data"][4:])
    assert "mac_bits 128" in report["findings"][0]["message"] and "res_bits" not in report["findings"][0]["message"]


def test_an_unknown_cause_is_called_so(explain):
    message = explain("--rand", XOR_K, "--autn", AUTN)["findings"][0]["message"]
    assert "cause is unknown" in message and "K used here is the published test key" in message


def test_the_last_seq_is_no_problem_while_the_sqn_passes(explain, vector):
    autn = vector("--rand", RAND, "--sqn", "ffffffffffe1")["autn"]
    report = explain(*settings(sqn="ffffffffffe0"), "--rand", RAND, "--autn", autn)
    assert report["ok"] and "sqn_exhausted" in report["remarks"]


def test_a_card_out_of_sequence_numbers(explain):
    report = explain(*settings(sqn="ffffffffffe0"), "--rand", RAND, "--autn", AUTN)
    assert "sqn_exhausted" in report["problems"] and "next_sqn" not in report


def test_a_clear_separation_bit_is_noticed(explain, vector):
    report = explain("--rand", RAND, "--autn", vector("--rand", RAND, "--amf", "0000")["autn"])
    assert report["ok"] and report["remarks"] == ["amf_separation"]


def test_the_xor_card_checks_no_sqn_but_obeys_amf_ffff(explain, vector):
    card = [*settings(algorithm="xor"), "--rand", RAND]
    assert explain(*card, "--autn", vector(*card, "--sqn", "0")["autn"])["findings"] == []
    report = explain(*card, "--autn", vector(*card, "--amf", "ffff")["autn"])
    assert report["problems"] == ["amf_resynchronise"]
