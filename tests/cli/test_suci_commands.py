"""`suci conceal`, `reveal` and `decode`, against an independent ECIES and published SUCIs."""

import json
import random
import signal
import subprocess
import unicodedata
from pathlib import Path

import ecies_reference as reference
import pytest
from conftest import VUSIM, run_vusim

KEY_A, KEY_B = (reference.TEST_KEYS[scheme].hex() for scheme in (1, 2))
PUBLIC = {scheme: reference.public_key(scheme, key) for scheme, key in reference.TEST_KEYS.items()}
# TS 33.501 C.4.3.1 and C.4.4.1, for IMSI 274012001002086.
OUTPUT_A = (
    "b2e92f836055a255837debf850b528997ce0201cb82adfe4be1f587d07d8457dcb02352410cddd9e730ef3fa87"
)
OUTPUT_B = (
    "039aab8376597021e855679a9778ea0b67396e68c66df32c0f41e9acca2da9b9d146a33fc2716ac7dae96aa30a4d"
)
SUCI_A = f"suci-0-274-012-17-1-30-{OUTPUT_A}"
SUCI_B = f"suci-0-274-012-17-2-27-{OUTPUT_B}"
SUPI = "imsi-274012001002086"
# From a sysmoISIM-SJA5, in pySim's test data.
PHYSICAL = (
    "0199F90717FF021B027A2C58CE1C6B89DF088A9EB4D242596DD75746BB5F3503D2CF58A7461E4FD106"
    "E205C86F76544E9D732226A4E1"
)
NULL_SCHEME = {"suci": {"schemes": [{"scheme": "null"}]}}


@pytest.fixture(params=["mbedtls", "openssl"])
def crypto(request):
    if run_vusim("suci", "reveal", "--crypto", request.param, status=None).returncode == 3:
        pytest.skip("built without OpenSSL")
    return f"--crypto={request.param}"


def card(profile):
    Path("card.json").write_text(json.dumps(profile, ensure_ascii=False))
    return "--card=card.json"


def conceal(*args):
    return run_vusim("suci", "conceal", *args).stdout.splitlines()


def reveal(*args, **options):
    return run_vusim("suci", "reveal", *args, **options)


def digits(rng, count):
    return "".join(rng.choices("0123456789", k=count))


def identities(rng):
    """Profile keys, the SUCI's start, its plaintext and the SUPI."""
    for mnc_length in (2, 3):
        for length in range(4 + mnc_length, 16):
            imsi, split = digits(rng, length), 3 + mnc_length
            start = f"suci-0-{imsi[:3]}-{imsi[3:split]}"
            keys = {"imsi": imsi, "mnc_length": mnc_length}
            yield keys, start, reference.to_bcd(imsi[split:]), f"imsi-{imsi}"
    for length in (1, 5, 16, 33, 45):
        typed = "ﬁ" + "".join(rng.choices(["a", "Z", "7", "-", "Ａ", "e\u0301", "²", "Ω"], k=length))
        user = unicodedata.normalize("NFKC", typed)
        nai = f"{typed}@lab-1.example"
        yield {"nai": nai}, "suci-1-lab-1.example", user.encode(), f"nai-{user}@lab-1.example"


@pytest.mark.parametrize("scheme", [1, 2])
def test_an_independent_implementation_reveals_our_sucis(vusim, crypto, scheme):
    rng = random.Random(scheme)
    for keys, start, _, supi in identities(rng):
        private, key_id, routing = (
            rng.randbytes(32),
            rng.randint(1, 255),
            digits(rng, rng.randint(1, 4)),
        )
        public = reference.public_key(scheme, private, rng.random() < 0.5).hex()
        suci = {
            "calculated_by": rng.choice(["usim", "usim", "me"]),
            "routing_indicator": routing,
            "schemes": [{"scheme": "0AB"[scheme], "key_id": key_id, "public_key": public}],
        }
        lines = conceal(card({**keys, "suci": suci}), crypto, "--count=2")
        assert len(set(lines)) == 2
        for line in lines:
            assert line.startswith(f"{start}-{routing}-{scheme}-{key_id}-")
            assert reference.reveal_string(line, {scheme: private}) == supi


def test_we_reveal_an_independent_implementations_sucis(crypto):
    rng = random.Random(3)
    keys, lines, supis = [], [], []
    for key_id, (_, start, plaintext, supi) in enumerate([*identities(rng), *identities(rng)], 1):
        scheme, private = rng.choice([1, 2]), rng.randbytes(32)
        output = reference.conceal(
            scheme, reference.public_key(scheme, private), plaintext, rng.randbytes(32)
        )
        keys.append(f"--key={key_id}={private.hex()}")
        lines.append(f"{start}-0-{scheme}-{key_id}-{output.hex()}")
        supis.append(supi)
    assert reveal(crypto, *keys, input="\n".join(lines)).stdout.splitlines() == supis


@pytest.mark.parametrize("by", ["usim", "me"])
def test_published_data_comes_out_in_each_form(vusim, by):
    schemes = [{"scheme": "A", "key_id": 30, "public_key": PUBLIC[1].hex()}]
    profile = {"imsi": SUPI[5:], "mnc_length": 3, "suci": {"calculated_by": by, "schemes": schemes}}
    fixed = "--test-ephemeral-key=c80949f13ebe61af4ebdbd293ea4f942696b9e815d7e8f0096bbf6ed7de62256"
    out = OUTPUT_A
    nai = f"type0.rid17.schid1.hnkey30.ecckey{out[:64]}.cip{out[64:74]}.mac{out[74:]}"
    forms = {
        "string": SUCI_A,
        "nas": f"0172241071ff011e{out}",
        "nai": f"{nai}@5gc.mnc012.mcc274.3gppnetwork.org",
    }
    for form, expected in forms.items():
        (line,) = conceal(card(profile), fixed, "--form", form)
        assert line.lower() == expected
        assert reveal("--key", KEY_A, line).stdout == f"{SUPI}\n"


def test_a_physical_cards_suci():
    spaced = bytes.fromhex(f"A136{PHYSICAL}9000").hex(" ")
    for text in (PHYSICAL, spaced, f"0036{PHYSICAL}", f"SUCI TLV Data Object: {PHYSICAL.lower()}"):
        assert reveal("--key", KEY_B, text).stdout == "imsi-999700000115530\n"
    fields = json.loads(run_vusim("suci", "decode", "--json", PHYSICAL).stdout)
    assert (
        fields.items()
        >= {
            "supi_type": "IMSI",
            "mcc": "999",
            "mnc": "70",
            "routing_indicator": "71",
            "scheme": 2,
            "key_id": 27,
            "ciphertext": "e205c86f76",
            "mac": "544e9d732226a4e1",
            "nas": PHYSICAL.lower(),
        }.items()
    )


def test_key_id_0_is_revealed_with_a_warning():
    output = (
        "61d041dffd21c9b85c38a623e9e8c8951c28a5a32029978b824f39d57fb68f51ab0fb7d9a708cf1883c1f8f81c"
    )
    result = reveal("--key", KEY_A, f"suci-0-460-00-0-1-0-{output}")
    assert result.stdout == "imsi-460000012200000\n"
    assert "key id 0 belongs to the null scheme" in result.stderr


def faulty(scheme, plaintext, **options):
    output = reference.conceal(scheme, PUBLIC[scheme], bytes.fromhex(plaintext), **options)
    return f"suci-0-001-001-0-{scheme}-1-{output.hex()}"


OTHER_KEY = "10c9c67e861a5625a1db8f684123896d9b3506199d3df1968e07b6c8448bb147"
FAILURES = {
    "not a pair": (OTHER_KEY, SUCI_A, 1),
    "e421686f6fb2d70e3fa28d940494095686c3179fef53514667a6ed106b8a7d3d": (OTHER_KEY, SUCI_A, 1),
    "the key is for profile A": (f"302e020100300506032b656e04220420{KEY_A}", SUCI_B, 1),
    "is the public key of TS 33.501": (PUBLIC[1].hex(), SUCI_A, 1),
    "this is a public key": (PUBLIC[2].hex(), SUCI_B, 2),
    "reverse order": (reference.TEST_KEYS[1][::-1].hex(), SUCI_A, 1),
    "was made with profile B": (KEY_B, f"suci-0-274-012-17-1-27-{OUTPUT_B}", 1),
    "output is truncated": (KEY_A, SUCI_A[:-20], 2),
    "SUCI is truncated": (KEY_A, SUCI_A[:-4], 1),
    "out of range": ("ff" * 32, SUCI_B, 2),
    "ephemeral key is not valid": (KEY_B, SUCI_B.replace("-039a", "-059a"), 1),
    "001002086f, is not an MSIN of 1 to 10 digits in BCD: each byte's": (
        KEY_A,
        faulty(1, "001002086f"),
        1,
    ),
    "more than 15": (KEY_A, faulty(1, "1032547698"), 1),
    "was given id 27": (f"27={KEY_A}", SUCI_A, 1),
    "no key was given for key id 30": (f"27={KEY_B}", SUCI_A, 1),
    "cannot reveal scheme 12": (KEY_A, "suci-0-001-01-0-c-1-abcd", 1),
    "absent.log: No such file": (KEY_A, "absent.log", 2),
    "no SUCI here": (KEY_A, "hello", 2),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failure_says_what_is_wrong(cause):
    key, suci, status = FAILURES[cause]
    result = reveal("--key", key, suci, status=status)
    assert cause in result.stderr
    assert result.stdout == "" and key[-64:] not in result.stderr


@pytest.mark.parametrize("kdf_compressed", [False, True])
def test_an_uncompressed_ephemeral_key_is_revealed_with_a_warning(kdf_compressed):
    suci = faulty(2, "00012080f6", compressed=False, kdf_compressed=kdf_compressed)
    output = suci.rpartition("-")[2]
    parts = f"ecckey{output[:130]}.cip{output[130:-16]}.mac{output[-16:]}"
    for form in [suci, f"type0.rid0.schid2.hnkey1.{parts}@5gc.mnc001.mcc001.3gppnetwork.org"]:
        result = reveal("--key", KEY_B, form)
        assert result.stdout == "imsi-001001001002086\n"
        assert "warning: the ephemeral key is not compressed" in result.stderr
    fields = json.loads(run_vusim("suci", "decode", "--json", suci).stdout)
    assert fields["ephemeral_key"] == output[:130] and parts in fields["nai"].lower()
    assert "MAC does not verify" in reveal("--key", OTHER_KEY, suci, status=1).stderr


def test_only_the_null_scheme_needs_no_key():
    assert reveal("suci-0-001-01-0-0-0-0123456789").stdout == "imsi-001010123456789\n"
    assert "--key" in reveal(SUCI_A, status=2).stderr


def test_a_nais_padded_mnc_is_settled_or_said():
    nai = "type0.rid0.schid0.userid{}@5gc-nswo.mnc015.mcc234.3gppnetwork.org".format
    certain = reveal(nai("0999999999"))
    assert (certain.stdout, certain.stderr) == ("imsi-234150999999999\n", "")
    guessed = reveal(nai("999999999"))
    assert guessed.stdout == "imsi-234015999999999\n" and "--mnc-length" in guessed.stderr
    told = reveal(nai("999999999"), "--mnc-length=2")
    assert (told.stdout, told.stderr) == ("imsi-23415999999999\n", "")


LOG = f"""\
10/12 09:00:01.000: [amf] INFO: InitialUEMessage, trace 0123456789abcdef0123456789abcdef
10/12 09:00:01.001: [\033[33mgmm\033[0m] INFO: [{SUCI_A}]    SUCI (../src/amf/gmm-handler.c:1)

["{SUCI_B}", "suci-0-001-01-0-0-0-1"]
stored-suci:
 plmn: 274/012
 routing-indicator: 0000
 protection-schema: 1
 hnp-key-id: 1
 scheme-output: {OUTPUT_A.upper()}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_log_is_read_however_it_was_saved(vusim, encoding):
    Path("amf.log").write_bytes(LOG.replace("\n", "\r\n").encode(encoding))
    result = reveal("--key", KEY_A, "--key", KEY_B, "--log", "amf.log")
    assert (result.stdout.split(), result.stderr) == ([SUPI, SUPI, "imsi-001011", SUPI], "")


def test_an_empty_result_is_said():
    assert "no SUCI" in reveal(input="").stderr
    assert "no SUCI" in reveal("--log", input="started\n").stderr
    assert "no card falls" in run_vusim("suci", "conceal", "--shard=2/2").stderr


def test_a_stream_goes_on_after_a_bad_line():
    lines = "\n".join([SUCI_A, "junk", SUCI_A[:-1] + "0", "# a comment", SUCI_A])
    result = reveal("--key", KEY_A, input=lines, status=1)
    assert result.stdout.split() == [SUPI, SUPI]
    assert "stdin:2: no SUCI" in result.stderr and "stdin:3: the MAC" in result.stderr
    result = reveal("--key", KEY_A, "--json", "-", input=lines, status=1)
    rows = [
        (row["line"], row.get("supi"), "error" in row)
        for row in map(json.loads, result.stdout.splitlines())
    ]
    assert rows == [(1, SUPI, False), (2, None, True), (3, None, True), (5, SUPI, False)]


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_a_slow_pipe_is_answered_line_by_line(jobs):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        ["timeout", "120", VUSIM, "suci", "reveal", "--jobs", jobs], **pipes
    ) as process:
        for msin in "123":
            print(f"suci-0-001-01-0-0-0-{msin}\n", file=process.stdin, flush=True)
            assert process.stdout.readline() == f"imsi-00101{msin}\n"
    assert process.returncode == 0


@pytest.mark.parametrize("sigpipe_ends_it", [True, False])
def test_a_closed_stdout_ends_the_job(sigpipe_ends_it):
    command = [VUSIM, "suci", "conceal", "--count", str(10**12), "--jobs", "2"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, restore_signals=sigpipe_ends_it)
    try:
        assert process.stdout.readline().startswith(b"suci-0-")
        process.stdout.close()
        assert process.wait(120) == (-signal.SIGPIPE if sigpipe_ends_it else 3)
    finally:
        process.kill()


IMSIS = [f"00101{number:010d}" for number in range(9_999_999_700, 10_000_000_000)]


def write_list(imsis):
    rows = (f"{imsi},{'11' * 16},{'22' * 16}\n" for imsi in imsis)
    Path("list.csv").write_text("imsi,ki,opc\n" + "".join(rows))


@pytest.fixture(params=["range", "list", "store"])
def fleet(vusim, request):
    if request.param == "range":
        return f"--imsi-range={IMSIS[0]}-{IMSIS[-1]}"
    write_list(IMSIS)
    if request.param == "list":
        return "--card=list.csv"
    vusim("new", "fleet.db", "--from", "list.csv")
    return "--card=fleet.db"


def test_a_fleet_comes_out_in_order_with_fresh_keys(fleet):
    sucis = conceal(fleet, "--jobs=4")
    supis = [f"imsi-{imsi}" for imsi in IMSIS]
    assert [reference.reveal_string(suci) for suci in sucis] == supis
    assert len({suci.split("-")[-1][:66] for suci in sucis}) == len(sucis)
    assert reveal("--key", KEY_B, "--jobs=4", input="\n".join(sucis)).stdout.split() == supis


def test_shards_are_disjoint_and_cover_a_fleet(fleet):
    clear = ["--set=suci.calculated_by=none", "--count=3", "--jobs=2", "--json"]
    for shard in range(7):
        rows = map(json.loads, conceal(fleet, *clear, f"--shard={shard + 1}/7"))
        assert [(row["supi"], row["suci"]) for row in rows] == [
            (f"imsi-{imsi}", f"suci-0-001-01-0-0-0-{imsi[5:]}")
            for imsi in IMSIS[shard::7]
            for _ in range(3)
        ]


def test_shards_split_a_stream():
    lines = "".join(f"suci-0-001-01-0-0-0-{imsi[5:]}\n\n" for imsi in IMSIS)
    assert reveal("--shard=2/3", input=lines).stdout.split() == [
        f"imsi-{imsi}" for imsi in IMSIS[1::3]
    ]


def test_an_early_bad_row_stops_every_shard_before_it_starts(vusim):
    write_list([*IMSIS[:100], "1.01E+12"])
    for shard in ("1/2", "2/2"):
        result = vusim("suci", "conceal", "--card=list.csv", "--shard", shard, status=2)
        assert result.stdout == "" and "row 102" in result.stderr


def test_a_bad_row_ends_a_fleet_after_the_rows_before_it(vusim):
    past_the_head = " " * 64 * 1024
    write_list([*IMSIS[:100], past_the_head + "1.01E+12", *IMSIS[100:]])
    result = vusim("suci", "conceal", "--card=list.csv", "--jobs=3", status=2)
    assert len(result.stdout.split()) == 100 and "102" in result.stderr


def test_a_locked_card_in_a_store_in_use_works_and_is_unchanged(vusim):
    vusim("new", "card.db", "--from", "default", "--set", "pins.pin1_enabled=true")
    before = vusim("export", "card.db", "--secrets").stdout
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        ["timeout", "120", VUSIM, "run", "--card", "card.db", "-"], **pipes
    ) as holder:
        print("00 A4 00 0C 02 3F 00", file=holder.stdin, flush=True)
        assert holder.stdout.readline()
        (suci,) = conceal("--card=card.db")
        holder.communicate()
    assert reference.reveal_string(suci) == "imsi-001010123456789"
    assert vusim("export", "card.db", "--secrets").stdout == before


def test_the_null_scheme_is_warned_of_once(vusim):
    result = vusim("suci", "conceal", card(NULL_SCHEME), "--count=500", "--jobs=3")
    assert result.stdout == "suci-0-001-01-17-0-0-0123456789\n" * 500
    assert result.stderr.count("in clear") == 1


@pytest.mark.parametrize(
    "by, folder, cause",
    [("usim", "DF.SAIP", "6F00"), ("me", "DF.5GS", "the ME can calculate no SUCI")],
)
@pytest.mark.parametrize("content", ["a0020101a125800101" + "8120" + "00" * 32, "a0030101"])
def test_a_broken_key_gives_no_suci(vusim, by, folder, cause, content):
    profile = {
        "suci": {"calculated_by": by},
        "files": {f"ADF.USIM/{folder}/EF.SUCI_Calc_Info": content},
    }
    result = vusim("suci", "conceal", card(profile), "--count=200", status=1)
    assert result.stdout == ""
    assert result.stderr.count("imsi-001010123456789: ") == 1 and cause in result.stderr


def test_a_capture_holds_the_exchange_and_the_identity_response(vusim):
    (identity,) = conceal("--pcap=c.pcapng", "--form=nas")
    capture = Path("c.pcapng").read_bytes()
    assert bytes.fromhex(f"a136{identity}9000") in capture
    assert bytes.fromhex(f"7e005c0036{identity}") in capture


@pytest.mark.parametrize(
    "options",
    [
        "--count=0",
        "--jobs=257",
        "--form=hex",
        "--shard=0/2",
        "--shard=3/2",
        "--shard=2",
        "--imsi-range=001010000000001",
        "--imsi-range=001010000000002-001010000000001",
        "--imsi-range=00101000000001-001010000000002",
    ],
)
def test_a_bad_option_is_named(options):
    result = run_vusim("suci", "conceal", options, status=2)
    assert result.stdout == "" and options.split("=")[0] in result.stderr


def test_a_range_needs_a_card_with_an_imsi(vusim):
    result = vusim(
        "suci", "conceal", "--set=nai=a@b.example", "--imsi-range=001011-001012", status=2
    )
    assert "whose SUPI is an IMSI" in result.stderr
