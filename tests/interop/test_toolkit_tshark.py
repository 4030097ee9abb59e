"""Wireshark reads the toolkit's dialogue as it was meant."""

import subprocess

from conftest import BUILD

SCRIPT = 'profile\nrespond\nmenu Settings\nrespond ok 1\nrespond ok "Lab 2"\nrespond back\n'


def test_wireshark_reads_the_examples_dialogue(vusim):
    vusim("run", "--applet", BUILD / "examples/menu.so", "--pcap", "t.pcapng", "-", input=SCRIPT)
    command = ["tshark", "-n", "-r", "t.pcapng", "-V", "-O", "gsm_sim,etsi_cat"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Malformed" not in text
    for words in (
        "Command Type: SET UP MENU",
        "Item String: Greet",
        "Command Type: SELECT ITEM",
        "Item String: Forget name",
        "Command Type: GET INPUT",
        "Text String: Hello, Lab 2",
        "Result: Backward move",
    ):
        assert words in text
