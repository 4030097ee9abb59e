"""The example applets, loaded with --applet."""

import subprocess

import hashlib

import ecies_reference
from conftest import BUILD, ROOT, ROOT

APPLET = BUILD / "examples/counting_suci.so"
SELECT_USIM = "00A4040C07A0000000871002 => 9000\n"
SELECT_APPLET = "00A4040C06F0636F756E74 => 9000\n"


def suci(count):
    return f"8078000100 => A116 01 00F110 F0FF 0C 01 {count:08X} 988812010000000010F1 9000\n"


def run(vusim, script, *args, **options):
    return vusim("run", *args, "-", input=script, **options)


def test_it_calculates_the_suci_and_its_count_lasts_in_a_store(vusim):
    vusim("new", "card.db", "--from", "default")
    loaded = ("--card", "card.db", "--applet", APPLET)
    run(vusim, SELECT_USIM + suci(1) + suci(2), *loaded)
    run(vusim, SELECT_USIM + "8078000100 => A136 * 9000\n", "--card", "card.db")
    run(vusim, SELECT_USIM + suci(3) + SELECT_APPLET + "80CA000004 => 00000003 9000\n", *loaded)
    refused = run(vusim, SELECT_APPLET + "80DA0000 => 6982\n", *loaded)
    assert "clearing the count takes ADM1" in refused.stdout
    run(vusim, SELECT_APPLET + "0020000A083838383838383838\n80DA0000 => 9000\n80CA000004 => 00000000 9000\n", *loaded)


def test_the_usim_still_checks_its_pin(vusim):
    run(vusim, SELECT_USIM + "8078000100 => 6982\n", "--applet", APPLET, "--set", "pins.pin1_enabled=true")


def test_what_is_no_applet_is_refused(vusim):
    assert "missing.so" in run(vusim, "", "--applet", "missing.so", status=2).stderr
    assert "does not define vusim_applet" in run(vusim, "", "--applet", BUILD / "libvusim.so", status=2).stderr
    assert "another applet has its AID" in run(vusim, "", "--applet", APPLET, "--applet", APPLET, status=2).stderr


def test_an_applet_is_unloaded_before_the_program_ends(vusim, tmp_path):
    """Destructors run at dlclose; otherwise only after what the applet gave to the program's atexit."""
    (tmp_path / "parting.c").write_text(r"""
        #include <stdio.h>
        #include <stdlib.h>
        #include <vusim/applet.h>
        static void at_exit(int status, void *argument) { _Exit(42); }
        __attribute__((destructor)) static void unloaded(void) { fflush(NULL); _Exit(0); }
        static vusim_sw install(struct vusim_call *call) { on_exit(at_exit, NULL); return 0x9000; }
        const struct vusim_applet vusim_applet = {
            .abi = VUSIM_APPLET_ABI, .name = "parting", .aid = {(const uint8_t *)"parting", 7}, .install = install};
    """)
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", "parting.c", "-o", "parting.so"], check=True)
    run(vusim, SELECT_USIM, "--applet", "parting.so")


KEYED = BUILD / "examples/keyed_suci.so"
KEYED_CARD = ROOT / "examples/keyed_suci.yaml"
SELECT_KEYED = "00A4040C06F06B65796564 => 9000\n"
VERIFY_OWNER = "8020000006" + b"246810".hex()
NEW_PRIVATE = bytes(range(32))
NEW_PUBLIC = ecies_reference.public_key(1, NEW_PRIVATE)
PUT_KEY = "80D8070020" + NEW_PUBLIC.hex()


def revealed(vusim, private, *card):
    *fields, output = vusim("suci", "conceal", "--applet", KEYED, *card).stdout.strip().split("-")
    return "-".join(fields), ecies_reference.reveal(1, private, bytes.fromhex(output)).hex()


def test_the_keyed_example_conceals_as_another_implementation_reveals(vusim):
    key, card = ecies_reference.TEST_KEYS[1], ("--card", KEYED_CARD)
    assert revealed(vusim, key, *card) == ("suci-0-001-01-17-1-30", "1032547698")
    other = ("--set", "imsi=274012001002086", "--set", "mnc_length=3")
    assert revealed(vusim, key, *card, *other) == ("suci-0-274-012-17-1-30", "00012080f6")
    run(vusim, SELECT_USIM + "8078000100 => 6F00\n", "--applet", KEYED)


def test_its_owner_changes_the_key_and_the_tries_last_in_a_store_and_an_export(vusim):
    vusim("new", "card.db", "--from", KEYED_CARD)
    loaded = ("--card", "card.db", "--applet", KEYED)
    logged = "07" + hashlib.sha256(NEW_PUBLIC).hexdigest()[:14]
    run(vusim, f"{SELECT_KEYED}{PUT_KEY} => 6982\n802000000130 => 63C2\n", *loaded)
    vusim("export", "card.db", "--secrets", "--output", "card.yaml")
    assert b"246810".hex() not in vusim("export", "card.db").stdout
    run(vusim, SELECT_KEYED + "80200000 => 63C2\n", "--card", "card.yaml", "--applet", KEYED)
    run(vusim, f"{SELECT_KEYED}80200000 => 63C2\n{VERIFY_OWNER} => 9000\n{PUT_KEY} => {logged} 9000\n", *loaded)
    run(vusim, f"00A4000C022F51\n00B2010408 => {logged} 9000\n00A4000C022F50\n00B0000001 => 6982\n", *loaded)
    assert revealed(vusim, NEW_PRIVATE, "--card", "card.db") == ("suci-0-001-01-17-1-7", "1032547698")


def test_the_key_stays_if_its_log_cannot_be_written(vusim):
    script = f"{SELECT_KEYED}{VERIFY_OWNER}\n{PUT_KEY} => 6982\n{SELECT_USIM}8078000100 => A135 01 00F110 71FF 01 1E * 9000\n"
    run(vusim, script, "--card", KEYED_CARD, "--applet", KEYED, "--set", "files.2F51={update: never}")
