"""A store's home network key is replaced over the air through pcscd, while the card is killed.

VUSIM_KILLS sets how often, and VUSIM_SEED the keys and the moments.
"""

import json
import os
import random
import time
from collections import Counter

from ecies_reference import from_bcd, public_key, reveal
from pcsc_support import await_line, kill
from pcsc_support import host, kit  # noqa: F401 (fixtures)

KILLS = int(os.environ.get("VUSIM_KILLS", "10"))
SEED = int(os.environ.get("VUSIM_SEED", "1"))
PROFILE = f"""
ota:
  keys: [{{version: 1, algorithm: aes, kic: {'5a' * 16}, kid: {'a5' * 16}}}]
  targets: [{{tar: B00140}}]
"""
ACCEPTED, COUNTER_LOW = "00", "02"


def new_key(key_id, private):
    return (f"update ADF.USIM/DF.SAIP/EF.SUCI_Calc_Info {{schemes: [{{scheme: A, key_index: 1}}], "
            f"keys: [{{id: {key_id}, public_key: '{public_key(1, private).hex()}'}}]}}\n")


def envelope(tpdu):
    def wrap(tag, value):
        return bytes([tag, *([0x81] if len(value) > 127 else []), len(value)]) + value

    data = wrap(0xD1, bytes.fromhex("82028381") + wrap(0x8B, bytes.fromhex(tpdu)))
    return f"80C20000{len(data):02X}{data.hex()}"


def whole(client, command):
    answer = client("transmit", 0, command)
    if answer.startswith("6c"):
        return client("transmit", 0, command[:8] + answer[2:])
    return client("transmit", 0, "00C00000" + answer[2:]) if answer.startswith("61") else answer


def status_of(client, parts):
    *others, receipt = [whole(client, part) for part in parts]
    assert set(others) == {"9000"}
    return receipt[30:32]


def key_in_use(client, keys):
    """The identifier of the key under which the card's SUCI is revealed."""
    assert whole(client, "00A4040C07A0000000871002") == "9000"
    suci = bytes.fromhex(whole(client, "8078000100"))[2:-2]
    assert from_bcd(reveal(1, keys[suci[7]], suci[8:])) == "0123456789"
    return suci[7]


def insert(host, client):
    serve = host.serve("--card", "card.db")
    await_line(serve.stderr, "vusim: slot ")
    client("connect", 0)
    return serve


def test_a_new_key_is_used_and_its_packet_is_never_accepted_twice(kit, host):
    rng = random.Random(SEED)
    keys = {0: rng.randbytes(32)}
    kit.run("vusim", "new", "card.db", "--from", kit.write("card.yaml", PROFILE))
    host.pcscd()
    client = host.client()
    serve = insert(host, client)
    sent = host.run("vusim", "ota", "-", "--tar", "B00140", "--reader", "0", "--keys", "card.yaml", "--json",
                    "--spi", "1609", text=new_key(0, keys[0]))
    packets = [list(map(envelope, json.loads(sent.stdout)["tpdus"]))]
    client("connect", 0)
    assert len(packets[0]) > 1 and key_in_use(client, keys) == 0
    assert status_of(client, packets[0]) == COUNTER_LOW
    current, seen, patience = 0, Counter(), 0.002

    for counter in range(2, KILLS + 2):
        new = (current + 1) % 256
        keys[new] = rng.randbytes(32)
        tpdus = kit.run("vusim", "ota", "-", "--tar", "B00140", "--card", "card.yaml", "--print", "--spi", "1609",
                        "--counter", counter, text=new_key(new, keys[new])).stdout.split()
        parts = rng.sample(list(map(envelope, tpdus)), len(tpdus))
        assert {client("transmit", 0, part) for part in parts[:-1]} == {"9000"}
        client.send("transmit", 0, parts[-1])
        time.sleep(rng.uniform(0, patience))
        kill(serve)
        acknowledged = (client.receive() or "").startswith("61")
        patience *= 0.8 if acknowledged else 1.1  # keeps the kills near the card's two writes
        client("await_empty", 0)

        serve = insert(host, client)
        has_run = key_in_use(client, keys) == new
        status = status_of(client, parts)
        assert has_run or not acknowledged
        assert status == COUNTER_LOW if has_run else status in (ACCEPTED, COUNTER_LOW)
        current = new if has_run or status == ACCEPTED else current
        packets.append(parts)
        for old in [parts, rng.choice(packets)]:
            assert status_of(client, old) == COUNTER_LOW
        assert key_in_use(client, keys) == current
        seen["after the script" if has_run else "before the counter" if status == ACCEPTED else "between"] += 1
    print(dict(seen))
