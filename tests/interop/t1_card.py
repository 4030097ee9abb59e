"""A card that speaks T=1 alone, in the reader's first slot. It has the files of a vusim card, but
holds each command to the cases of ISO/IEC 7816-3 12.1: data comes back only as far as Le asks."""

import json
import socket
import subprocess
import sys

ATR = bytes.fromhex("3b800181")  # TD1 offers T=1; TCK


def answer(card, command):
    body = command[4:]
    has_data = len(body) > 1
    le = body[1 + body[0] :] if has_data else body
    card.stdin.write(command.hex() + "\n")
    card.stdin.flush()
    reply = json.loads(card.stdout.readline())
    data, sw = bytes.fromhex(reply["data"]), bytes.fromhex(reply["sw"])
    returns_nothing = command[1] in (0x20, 0x2C, 0xD6, 0xDB, 0xDC) or (
        command[1] in (0xA4, 0xF2) and command[3] == 0x0C
    )
    if command[1] == 0xC0 or (le and returns_nothing):
        return bytes.fromhex("6700")
    return (data[: le[0] or 256] if le else b"") + sw


def main():
    card = subprocess.Popen(
        ["vusim", "run", "--json", *sys.argv[1:], "-"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    listener.bind("/run/vusim/slot0")
    listener.listen()
    print("ready", flush=True)
    driver, _ = listener.accept()
    while packet := driver.recv(70000):
        kind, body = packet[:1], packet[2:]
        reply = b"\x01" if kind == b"G" else ATR if kind == b"R" else answer(card, body)
        driver.send(packet[:2] + reply)


main()
