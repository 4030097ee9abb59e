"""The twin of a GSM SIM, from an export that is made up after TS 51.011 9.2.1."""
import json
from pathlib import Path

import pytest

EXPORT = Path(__file__).parents[1] / "fixtures/import/sim.export"
DIALOGUE = [
    ("00A40004023F00", "6E00"),
    ("A0A40000023F00", "000004003F000100000000000A1301000400838A838A009000"),
    ("A0A40000027F20", "000000107F200200000000000A1300020400838A838A009000"),
    ("A0A40000026F07", "000000096F07040015F015010200009000"),
    ("A0B0000009", "9804"),
    ("A02000010831323334FFFFFFFF", "9000"),
    ("A0B0000009", "0809101000000070779000"),
    ("A0D600000108", "9804"),
    ("A0200005083838383838383838", "9000"),
    ("A0D600000108", "9000"),
    ("A0A40000026F39", "000000066F390440121055010203039000"),
    ("A032000003000002", "0000090000029000"),
    ("A0B2020403", "0000079000"),
    ("A0DC000303000000", "9804"),
]


@pytest.mark.parametrize("through_a_profile", [False, True])
def test_it_gives_the_sims_responses_under_the_sims_conditions(vusim, tmp_path, through_a_profile):
    card = EXPORT
    if through_a_profile:
        card = tmp_path / "sim.yaml"
        card.write_text(vusim("export", "--secrets", EXPORT).stdout)
    script = "".join(f"{command}\n" for command, _ in DIALOGUE)
    lines = vusim("run", "--json", "--card", card, "-", input=script).stdout.splitlines()
    got = [json.loads(line) for line in lines]
    assert [(a["data"] + a["sw"]).upper() for a in got] == [answer for _, answer in DIALOGUE]


@pytest.mark.parametrize(
    "good, bad, cause",
    [
        ("6f07040015", "6f07050015", "type of file"),
        ("5501020303", "5501020203", "structure"),
        ("5501020303", "5501020304", "records"),
        ("15f01501020000", "15f0", "14 to 64 bytes"),
    ],
)
def test_a_damaged_response_is_refused_with_its_line(vusim, tmp_path, good, bad, cause):
    damaged = tmp_path / "sim.export"
    damaged.write_text(EXPORT.read_text().replace(good, bad))
    line = next(n for n, text in enumerate(damaged.read_text().splitlines(), 1) if bad in text)
    error = vusim("show", damaged, status=2).stderr
    assert f"sim.export:{line}: " in error and cause in error
