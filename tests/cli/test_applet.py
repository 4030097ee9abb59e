"""The example applet, loaded with --applet."""

import subprocess

from conftest import BUILD, ROOT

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
