"""tshark reads the captures of tests/peer as sound, and finds the NAS messages where `explain` does."""

import subprocess
from pathlib import Path

import pytest
from peer import wire
from peer.registration import Core, Registration, Terminal


@pytest.mark.parametrize("kind", [{}, {"eap": True}, {"eps": True}], ids=str)
def test_frame_by_frame(vusim, kind):
    runs = [Registration(Terminal(sqn=6976, key_id=30), Core(selected=2, **kind), 70000),
            Registration(Terminal(), Core(None, **kind), 2), Registration(Terminal(), Core(amf=bytes(2), **kind), 3)]
    Path("n2.pcap").write_bytes(wire.capture([packet for run in runs for packet in run.play()]))
    tshark = ["tshark", "-r", "n2.pcap", "-o", "nas-5gs.null_decipher:TRUE", "-T", "fields", "-e", "frame.number"]
    assert subprocess.run([*tshark, "-Y", "_ws.malformed"], capture_output=True, check=True).stdout == b""
    listed = subprocess.run([*tshark, "-e", "_ws.col.Info", "-Y", "nas-5gs or nas-eps"], capture_output=True, text=True, check=True)
    theirs = [line.split("\t") for line in listed.stdout.splitlines()]
    ours = [line.split("\t") for line in vusim("explain", "--messages", "n2.pcap", status=1).stdout.splitlines()]
    assert len(ours) == 15 and [row[0] for row in ours] == [row[0] for row in theirs]
    assert all(our[2] in their[1].upper() for our, their in zip(ours, theirs))
