"""eSIM profile packages as cards. What a package means is taken from its ASN.1 module, TS 102 222
and TS 102 226, and the keys are those of TS 35.208 and TS 35.232."""

import base64
import json
from pathlib import Path

import pytest
from esim_package import (CSIM_AID, USIM_AID, aka, code, commands, create, der, element, fcp, header,
                          inside, isim, member, mf, number, objects, package, path, pins, template, usim, write)
from running_card import OPC, SELECT_USIM, K, challenge

SELECT_ISIM = "00A4040C07A0000000871004"
RAND = bytes(range(16))


def save(content, name="card.der"):
    Path(name).write_bytes(content)
    return name


def show(vusim, card):
    shown = json.loads(vusim("show", "--json", "--secrets", card).stdout)
    shown["files"] = {file["path"]: file for file in shown["files"]}
    return shown


def files_of(vusim, *elements):
    return show(vusim, save(package(*elements)))["files"]


def run(vusim, card, *lines):
    vusim("run", "--card", card, "-", input="\n".join(lines) + "\n")


def accepted(sqn):
    command, answer = challenge(RAND, sqn)
    return f"{command} => {answer.hex()} * 9000"


def resynchronised(sqn):
    return f"{challenge(RAND, sqn)[0]} => DC * 9000"


def exported(vusim, card, *options):
    return vusim("export", card, "--for", "saip", "--secrets", *options, text=False).stdout


def test_a_package_is_a_card_in_every_form(vusim):
    content = package()
    forms = content, content + b"\r\n", content.hex().encode(), content.hex(" ").upper().encode("utf-16")
    forms += base64.encodebytes(content), ", ".join(f"0x{byte:02x}" for byte in content).encode()
    for form in forms:
        assert vusim("list", "-", input=form, text=False).stdout.split() == [b"001010123456789", b"8944000000000000019"]
    run(vusim, save(content), SELECT_USIM, accepted(32))


def test_templates_give_what_the_package_leaves_out(vusim):
    optional = template(0xB4, "05", member(15), member(27, fcp(descriptor="4621001e", size="3c")))
    files = files_of(vusim, usim(member(10, "8000")), aka(), optional, template(0xBC, "0d", member(2), member(12)))
    for name, fid, sfi, content in [
        ("EF.HPPLMN", "6F31", "12", "0A"),
        ("EF.Keys", "6F08", "08", "07" + "FF" * 32),
        ("EF.FDN", "6F3B", None, "FF" * 20 * 26),
        ("EF.UST", "6F38", "04", "FF" * 14),
        ("EF.LOCI", "6F7E", "0B", "FF" * 7 + "0000FF01"),
        ("EF.PLMNwAcT", "6F60", "0A", "FFFFFF0000" * 8),
        ("EF.ICI", "6F80", "14", ("FF" * 23 + "0000000001FFFF") * 2),
        ("DF.5GS/EF.Routing_Indicator", "4F0A", "0A", "F0FFFFFF"),
    ]:
        file = files[f"ADF.USIM/{name}"]
        assert (file["fid"], file["sfi"], file["content"]) == (fid, sfi, content)
    assert files["ADF.USIM/EF.IMSI"]["access"].startswith("read: PIN1; update")
    assert files["ADF.USIM"]["fid"] is None
    assert not {"ADF.USIM/EF.SMS", "ADF.USIM/EF.LI", "ADF.USIM/DF.5GS/EF.5GS3GPPLOCI"} & set(files)

    later = files_of(vusim, usim(arcs="0402"), aka(), template(0xBC, "0d04", member(2), member(5), member(12)))
    assert later["ADF.USIM/EF.UST"]["size"] == 17 and later["ADF.USIM/DF.5GS/EF.5GS3GPPNSC"]["size"] == 124
    assert later["ADF.USIM/DF.5GS/EF.Routing_Indicator"]["content"] == "F0FF0000"


@pytest.mark.parametrize("tag, arcs, places", [
    (0xB1, "02", range(2, 5)), (0xB2, "03", [*range(2, 11), 12, 13, 15, 16, 20, 21, 22, 33, 34, 35, *range(40, 48)]),
    (0xB4, "05", range(2, 88)), (0xB6, "09", [*range(2, 14), 15]), (0xB7, "06", [2, 3, 7, 8, 9]),
    (0xB8, "07", range(2, 7)), (0xBC, "0d04", range(2, 22)), (0xBD, "0e", [2, 3]), (0xBE, "0f", [2, 3]),
    (0xBF1F, "10", range(2, 9)),
])
def test_each_member_of_a_template_is_a_file(vusim, tag, arcs, places):
    base = usim(), aka(), isim()
    members = [member(place, fcp(size="01") if (tag, place) == (0xB2, 13) else b"") for place in places]
    assert len(files_of(vusim, *base, template(tag, arcs, *members))) == len(files_of(vusim, *base)) + len(members)


def test_patterns_lie_under_the_writes_and_skips_are_relative(vusim):
    files = files_of(vusim, usim(), aka(), commands(
        create(fid="2f21", descriptor="42210003", size="09", proprietary="c10200ee"),
        der(0x81, "11"), number(0x02, 3), der(0x81, "2222"), number(0x02, 1), der(0x81, "33"),
        create(fid="2f22", size="05", sfi="", proprietary="c2020102", life="04"),
        create(fid="2f23", descriptor="7921", size="10", proprietary="860140"), der(0x81, "8001aa"),
        create(fid="7f30", descriptor="7821", pins="01"), create(fid="6f01", size="01", sfi="28"),
    ))
    assert (files["2F21"]["content"], files["2F21"]["sfi"]) == ("11EEEE0022220033EE", "01")
    assert [files["2F22"][key] for key in ("content", "sfi", "life_cycle")] == ["0102010201", None, "deactivated"]
    assert files["2F23"]["size"] == 64 and files["2F23"]["content"].startswith("8001AA")
    assert files["7F30/6F01"]["sfi"] == "05"


def test_links_stay_links_in_stores_profiles_and_packages(vusim):
    card = save(package(usim(), aka(), commands(
        create(fid="2f21", link="7fd06f7b"),
        create(fid="7f30", descriptor="7821"), create(fid="6f01", size="01", rule="2f0605"),
        path("7fd0"), create(fid="5f30", descriptor="7821", link="7f30"),
    )))
    vusim("new", "card.db", "--from", card)
    Path("card.yaml").write_text(vusim("export", "--secrets", card).stdout)
    for each in card, "card.db", "card.yaml", save(exported(vusim, card), "again.der"):
        run(vusim, each, "00A4000C022F21", "00D600000362F220 => 9000", SELECT_USIM, "00B08D0003 => 62F220 9000",
            "00A4000C025F30", "00A4000C026F01", "00D600000177 => 9000", "00A4080C047F306F01", "00B0000001 => 77 9000")


def test_pins_have_their_states_and_counters(vusim):
    telecom = template(0xB2, "03", member(2))
    card = save(package(telecom, pins(code(0x81, "1111")), usim(), pins(code(0x81, "2222")), aka()))
    fields = "value", "enabled", "tries_left", "tries_max", "puk_tries_left"
    assert [[pin[field] for field in fields] for pin in show(vusim, card)["pins"]] == [
        ["4321", False, 2, 5, 7], ["2222", True, 3, 3, None], ["55555555", True, 3, 3, None]]
    assert "the PIN 81 differs from DF to DF; the card has one, the USIM's" in vusim("list", card).stderr


def sqn_array(*first):
    return der(0xA5, *(der(0x04, seq.to_bytes(6, "big")) for seq in [*first, *[first[-1]] * (32 - len(first))]))


def test_the_sequence_numbers_count_seq(vusim):
    card = save(package(usim(), aka(der(0x83, "00000000000a"), sqn_array(0, 100, 0))))
    run(vusim, card, SELECT_USIM, resynchronised(100 << 5 | 1), resynchronised(111 << 5), accepted(110 << 5))
    unlimited = save(package(usim(), aka(der(0x82, "0e"), der(0x83, "00000000000a"))))
    run(vusim, unlimited, SELECT_USIM, accepted(1 << 46), resynchronised(1 << 46))
    unchecked = save(package(usim(), aka(der(0x82, "00"), sqn_array((1 << 43) - 1))))
    run(vusim, unchecked, SELECT_USIM, accepted(32), accepted(32))


def test_tuak_has_the_sizes_of_its_options(vusim):
    """TS 35.232 6.3, test set 1, which has a RES of 32 bits."""
    topc = "bd04d9530e87513c5d837ac2ad954623a8e2330c115305a73eb45d1f40cccbff"
    card = save(package(usim(), aka(der(0x82, "0e"), algorithm=2, options="00", k="ab" * 16, opc=topc)))
    autn = f"{0x111111111111 ^ 0x719F1E9B9054:012x}fffff9a54e6aeaa8618d"
    for each in card, save(exported(vusim, card), "again.der"):
        run(vusim, each, SELECT_USIM, f"008800812210{'42' * 16}10{autn} => DB04657acd64 10d71a1e5c6caffe986a26f783e5c78be1 * 9000")


def test_an_isim_has_its_own_keys_or_borrows_them(vusim):
    other = aka(k="11" * 16)
    card = save(package(usim(), other, isim(), aka()))
    vusim("new", "card.db", "--from", card)
    Path("card.yaml").write_text(vusim("export", "--secrets", card).stdout)
    for each in card, "card.db", "card.yaml", save(exported(vusim, card), "again.der"):
        run(vusim, each, SELECT_USIM, f"{challenge(RAND, 32)[0]} => 9862", SELECT_ISIM, accepted(32))
    assert K.hex() not in vusim("export", card).stdout
    vusim("set", "card.db", f"auth.k={'22' * 16}", f"auth.opc={OPC.hex()}")
    run(vusim, "card.db", SELECT_ISIM, f"{challenge(RAND, 64)[0]} => 9862")
    borrowed = element(0xA4, der(0xA1, der(0xA0, "800101", der(0x81, USIM_AID))))
    run(vusim, save(package(usim(), aka(), isim(), borrowed)), SELECT_ISIM, accepted(32))


def security_domain(aid, *keys):
    return element(0xA6, der(0xA1, der(0x4F, aid) * 3), der(0xA2, *keys))


def ota_key(identifier, version, kind, value, counter=b""):
    component = der(0x30, der(0x30, der(0x80, kind), der(0x86, value)))
    return der(0x30, "950138", der(0x82, identifier), der(0x83, version), counter, component)


def rfm(tar, aid, access="00", domain=b""):
    adf = der(0x30, der(0x80, aid), der(0x81, access), "820100")
    return element(0xA7, der(0x4F, "a00000055910100001"), domain, der(0xA0, der(0x04, tar)), "810116040100040100", adf)


def test_ota_keys_and_targets_manage_the_card(vusim):
    keys = ota_key("01", "02", "88", "0a" * 16, der(0x85, "0000000007")), ota_key("02", "02", "88", "0b" * 16)
    card = save(package(usim(), aka(), security_domain("a000000151000000", *keys), security_domain("a000000151000001"),
                        rfm("b00140", USIM_AID), rfm("b00011", USIM_AID, access="02010000"),
                        rfm("b00141", USIM_AID, domain=der(0x4F, "a000000151000001"))))
    script = save(b"00A4000C026F78\n00D60000020004\n", "script")
    for each in card, save(standard_part(exported(vusim, card)), "again.der"):
        given = "ota", script, "--card", each, "--key-version", 2, "--algorithm", "aes", "--kic", "0a" * 16, "--kid", "0b" * 16
        vusim(*given, "--tar", "B00140", "--counter", 8)
        vusim(*given, "--tar", "B00140", "--counter", 7, status=1)
        assert "6982" in vusim(*given, "--tar", "B00011", "--counter", 8, status=1).stdout.replace(" ", "")
        vusim(*given, "--tar", "B00141", "--counter", 8, status=1)


def test_what_is_not_emulated_is_named_and_passed_over(vusim):
    csim = template(0xB9, "0a", member(2, fcp(fid="7fc0", aid=CSIM_AID)))
    applet = element(0xA8, der(0xA2, der(0x30, der(0x4F, "d276000001") * 2, der(0x4F, "d27600000102"))))
    card = save(package(usim(), pins(code(0x10, "1111")), aka(), csim, pins(code(0x81, "7777")), applet, element(0xAB),
                        commands(path("7fc0"), create(fid="6f01", size="01"), der(0x81, "00"))))
    assert vusim("list", card).stderr == (
        f"vusim: card.der: not emulated, and passed over: the PIN 10, a reference that TS 102 221 lacks; "
        f"the CSIM {CSIM_AID.upper()}; "
        "the Java Card application D27600000102; an unknown element with the tag AB\n")
    assert show(vusim, card) == show(vusim, save(package(), "plain.der"))


def test_no_key_is_made_up(vusim):
    card = save(package(usim()))
    assert "K is unknown" in vusim("list", card).stderr
    run(vusim, card, SELECT_USIM, f"{challenge(RAND, 32)[0]} => 6F00")
    assert vusim("export", card, "--for", "saip", "--secrets", status=None).returncode != 0
    given = exported(vusim, card, "--set", f"auth.k={K.hex()}", "--set", f"auth.opc={OPC.hex()}")
    run(vusim, save(given, "again.der"), SELECT_USIM, accepted(32))


def with_files(*items):
    return package(usim(), aka(), commands(*items))


def nested(depth):
    return der(0x30, nested(depth - 1)) if depth else b""


BAD = {
    "encrypted for one eUICC": der(0xBF36, der(0xBF23, bytes(200))),
    "a bound eSIM package": json.dumps({"boundProfilePackage": "vzY="}).encode(),
    "a protected eSIM package": base64.b64encode(der(0x86, bytes(1016)) * 2),
    "ASN.1 value notation": b"value1 ProfileElement ::= header : {\n",
    "an eSIM activation code": b"LPA:1$smdp.example.org$ABC\n",
    "in hex, but is cut short": package().hex()[:-1].encode(),
    "lacks its end element": package()[:-9],
    f"element 5 (USIM), at byte {len(header() + mf())}: it is cut short": package()[: len(header() + mf()) + 20],
    "major version": header(4) + element(0xAA),
    "has no MF": header() + element(0xAA),
    "a second MF": package(mf()),
    "package 2: element 1 (unknown), at byte 0: a package starts with its header": package() + b"more text",
    "IoT Minimal Profile": package(element(0xBF20)),
    "another template than 2.23.143.1.2.4": package(usim(arcs="08")),
    "repeated or out of order": package(usim(member(3))),
    "comes before the ADF.USIM": package(template(0xBC, "0d", member(2))),
    "file 6F07: the contents go past its 9 bytes": package(usim(imsi="00" * 10)),
    "no file has the path 3F007F99": with_files(path("7f99")),
    "file 2FE2: another file has its FID": with_files(create(fid="2fe2", size="01")),
    "whole records": with_files(create(fid="2f21", descriptor="42210004", size="06")),
    "another structure": with_files(create(fid="2f21", link="7fd06f3b")),
    "linked to a DF above it": with_files(path("7fd0"), create(fid="5f30", descriptor="7821", link="7fd0")),
    "16 bytes": package(usim(), aka(k="00" * 15)),
    "the algorithm is none": package(usim(), aka(algorithm=4)),
    "32 starting values": package(usim(), aka(der(0xA5, der(0x04, bytes(6))))),
    "names the PUK 02": package(usim(), pins(code(0x81, "1111", number(0x82, 2)))),
    "nested more than 12 deep": package(element(0xA9, nested(12))),
    "at most 4096 elements": package(element(0xA5) * 4096),
    "at most 512 links": with_files(*(create(fid=f"4{i:03x}", link="2fe2") for i in range(513))),
    "at most 32 ADFs": with_files(*(create(descriptor="7821", aid=f"d2760000{i:02x}") for i in range(32))),
    "at most 2048 files": with_files(*(create(fid=f"4{i:03x}", size="01") for i in range(2048))),
    "the limit of 4194304 bytes": with_files(*(create(fid=f"4{i:03x}", size="ffff") for i in range(65))),
    "the limit of 1048576 bytes": package(element(0xA9, der(0x82, bytes(1 << 20)))),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_is_refused_with_its_cause(vusim, cause):
    error = vusim("list", save(BAD[cause]), status=2).stderr
    assert error.startswith("vusim: card.der: ") and cause in error


def standard_part(content):
    """What is left for a reader that passes over non-standard elements."""
    return b"".join(der(tag, value) for tag, value in objects(content) if tag != 0xA9)


def test_a_written_package_has_the_modules_layout(vusim):
    content = exported(vusim, "default", "--set", "auth.sqn=000000000c81", "--set", "pins.pin1_tries=1")
    elements = objects(content)
    assert [tag for tag, _ in elements[:4]] + [elements[-1][0]] == [0xA0, 0xB0, 0xA3, 0xA2, 0xAA]
    assert len({inside(fields, 0xA0, 0x81) for _, fields in elements[1:]}) == len(elements) - 1
    assert inside(content, 0xA9, 0xA0)[:1] == b"\x81"  # not mandated
    assert inside(content, 0xA0, 0x83).hex() == "8988211000000000011f"
    assert inside(content, 0xB3, 0xA3, 0x83).hex() == "080910101032547698"
    assert inside(content, 0xA4, 0xA1, 0xA1) == bytes.fromhex("800101810101") + der(0x82, K) + der(0x83, OPC)
    assert inside(content, 0xA4, 0xA5) == inside(sqn_array(0, 100, 0), 0xA5)
    assert inside(content, 0xA2, 0xA1, 0xA0).startswith(code(1, "1234", "820101", "830106", "840131"))


@pytest.mark.parametrize("card, settings", [
    ("default", []),
    ("nai-usim-profile-b", []),
    ("ts31121-5.3.3", []),
    ("default", ["auth.sqn={check: false, ind_bits: 3, used: ['000000000123']}", "pins.puk1_tries=0", "auth.r2=8"]),
    ("default", ["auth.algorithm=tuak", f"auth.k={'5a' * 32}", f"auth.topc={'a5' * 32}", "auth.mac_bits=128",
                 "auth.res_bits=256", "auth.keccak_iterations=200"]),
])
def test_a_card_comes_back_as_the_same_card(vusim, card, settings):
    vusim("new", "card.db", "--from", card, *(word for setting in settings for word in ("--set", setting)))
    content = exported(vusim, "card.db")
    original = show(vusim, "card.db")
    assert show(vusim, save(content)) == original
    vusim("diff", "card.db", "card.der")

    plain = show(vusim, save(standard_part(content)))
    assert plain["auth"] == original["auth"] and plain["sqn"]["checked"] == original["sqn"]["checked"]
    for name, file in original["files"].items():
        for field in "content", "sfi", "structure", "life_cycle", "access":
            assert plain["files"][name][field] == file[field], name


def test_compact_rules_mean_the_same_in_a_package(vusim):
    """TS 102 221 9.2.5: update under ADM1, and read always."""
    Path("card.yaml").write_text('files:\n  ADF.USIM/6FA0: {fcp: "62138202412183026fa08a01058c03031a00800101", data: "42"}\n')
    card = save(standard_part(exported(vusim, "card.yaml")))
    run(vusim, card, SELECT_USIM, "00A4000C026FA0", "00B0000001 => 42 9000", "00D600000100 => 6982",
        f"0020000A08{b'88888888'.hex()} => 9000", "00D600000100 => 9000")


def test_another_tools_change_wins_over_our_own_element(vusim):
    content = exported(vusim, "default", "--set", "auth.sqn={check: true, used: ['000000000c81']}")
    changed = save(content.replace(inside(sqn_array(0, 100, 0), 0xA5), inside(sqn_array(0, 200, 0), 0xA5)))
    run(vusim, changed, SELECT_USIM, resynchronised(200 << 5 | 1), accepted(201 << 5 | 1))


def test_packages_end_to_end_are_many_cards(vusim):
    vusim("new", "cards.db", "--count", 20)
    many = save(exported(vusim, "cards.db"))
    assert vusim("list", many).stdout == vusim("list", "cards.db").stdout
    vusim("diff", "cards.db", many)
    assert vusim("suci", "conceal", "--card", many, "--imsi", "001010123456799", "--json").stdout.count("imsi-001010123456799") == 1


def test_what_the_format_cannot_hold_is_refused(vusim):
    result = vusim("export", "default", "--for", "saip", "--secrets", "--set", "auth.res_bits=32", status=None)
    assert result.returncode != 0 and not result.stdout and "no milenage with a RES of 32 bits" in result.stderr
