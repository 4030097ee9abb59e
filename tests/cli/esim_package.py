"""Builds and takes apart eSIM profile packages by the ASN.1 module's tags, with none of vusim's code."""

from running_card import OPC, K

USIM_AID = "a0000000871002ff49ff0589"
ISIM_AID = "a0000000871004ff49ff0589"
CSIM_AID = "a0000003431002f310ffff89020000ff"
ICCID = "8944000000000000019f"
PIN1, ADM1 = "a406830101950108", "a40683010a950108"


def der(tag, *parts):
    """Each part is bytes or hex."""
    value = b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)
    size = len(value).to_bytes((len(value).bit_length() + 7) // 8, "big")
    length = bytes([len(value)]) if len(value) < 128 else bytes([0x80 + len(size)]) + size
    return tag.to_bytes(1 if tag < 256 else 2, "big") + length + value


def number(tag, value):
    return der(tag, value.to_bytes(value.bit_length() // 8 + 1, "big"))


def objects(data):
    """A list of (tag, value)."""
    found = []
    while data:
        at = 2 if data[0] & 0x1F == 0x1F else 1
        tag, length, at = int.from_bytes(data[:at], "big"), data[at], at + 1
        if length > 127:
            length, at = int.from_bytes(data[at : at + length - 128], "big"), at + length - 128
        found.append((tag, data[at : at + length]))
        data = data[at + length :]
    return found


def inside(data, *tags):
    for tag in tags:
        data = next(value for found, value in objects(data) if found == tag)
    return data


def element(tag, *fields):
    return der(tag, der(0xA0, "8000", "810101"), *fields)


FCP_TAGS = dict(descriptor=0x82, fid=0x83, aid=0x84, life=0x8A, rule=0x8B, size=0x80, pins=0xC6, sfi=0x88,
                proprietary=0xA5, link=0xC7)


def fcp(tag=0xA1, **fields):
    return der(tag, *(der(field_tag, fields[name]) for name, field_tag in FCP_TAGS.items() if name in fields))


def member(place, *items):
    return der(0xA0 + place if place < 31 else 0xBF00 + place, *items)


def write(data):
    return der(0x83, data)


def template(tag, arcs, *members):
    return element(tag, der(0x81, "67810f0102", arcs), *members)


def commands(*items):
    return element(0xA1, der(0xA1, der(0x30, *items)))


def path(fids):
    return der(0x80, fids)


def create(**fields):
    return fcp(0x62, **{"descriptor": "4121", "rule": "05", **fields})


def arr(place):
    """The records that the templates count on: 1, 2, 3, 5, 10 and 11."""
    rules = {1: f"8001019000800102{PIN1}", 2: f"800101{PIN1}80015a{ADM1}", 3: f"80015b{ADM1}",
             5: f"800103{PIN1}", 10: f"800101900080015a{ADM1}", 11: "8001019000"}
    records = "".join(rules.get(record, "").ljust(48, "f") for record in range(1, 15))
    return member(place, fcp(descriptor="42210018", size="0150"), write(records))


def code(reference, digits, *fields):
    return der(0x30, number(0x80, reference), der(0x81, digits.encode().ljust(8, b"\xff")), *fields)


def pins(*codes):
    return element(0xA2, der(0xA1, der(0xA0, *codes)))


def aka(*fields, algorithm=1, options="00", k=K, opc=OPC, more=b""):
    parameters = der(0xA1, number(0x80, algorithm), der(0x81, options), der(0x82, k), der(0x83, opc), more)
    return element(0xA4, der(0xA1, parameters), *fields)


def header(major=2):
    return der(0xA0, number(0x80, major), number(0x81, 3), der(0x83, ICCID), "a500a600")


def mf():
    return template(0xB0, "01", member(2, fcp(pins="010a")), member(4), member(5), arr(6)) + element(
        0xA3, der(0xA1, code(1, "11112222", number(0x82, 0xA7)))
    ) + pins(code(1, "4321", number(0x82, 1), number(0x83, 6), number(0x84, 0x52)), code(10, "55555555"))


def usim(*members, arcs="04", imsi="080910101032547698"):
    """Further members come after EF.ARR."""
    adf = member(2, fcp(fid="7fd0", aid=USIM_AID, pins="81010a"))
    return template(0xB3, arcs, adf, member(3, write(imsi)), arr(4), *members)


def isim():
    adf = member(2, fcp(fid="7fb0", aid=ISIM_AID, pins="010a"))
    return template(0xB5, "08", adf, member(3, write("8003614062")), arr(8))


def package(*elements):
    return header() + mf() + b"".join(elements or (usim(), aka())) + element(0xAA)
