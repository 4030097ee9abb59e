"""The NSWO context's two first bytes, and the NID, in the tools."""

import json

import pytest

NETWORK = "mnc012.mcc345.3gppnetwork.org"
NAI = f"type0.rid678.schid0.userid0999999999@5gc-nswo.nid000007ed9d5.{NETWORK}"
CARD = f"""
nai: user17@5gc.{NETWORK}
services: {{enable: [146]}}
files:
  ADF.USIM/DF.SNPN/EF.NID: [000000E79D5D]
"""


@pytest.mark.parametrize("first_byte", ["01", "11"])
def test_an_nswo_answer_is_read_with_either_first_byte(vusim, first_byte):
    answer = f"A1{len(NAI) + 1:02X}{first_byte}{NAI.encode().hex()}"
    fields = json.loads(vusim("suci", "decode", "--json", answer).stdout)
    assert (fields["supi_type"], fields["nid"], fields["nai"]) == ("IMSI", "000007ed9d5", NAI)
    assert "imsi-345120999999999" in vusim("suci", "reveal", answer).stdout


@pytest.mark.parametrize("by", ["usim", "me"])
def test_the_card_and_the_terminal_both_put_the_nid_in_the_realm(vusim, tmp_path, by):
    (tmp_path / "card.yaml").write_text(CARD)
    suci = vusim("suci", "conceal", "--card", tmp_path / "card.yaml", "--set", f"suci.calculated_by={by}").stdout
    assert suci.startswith(f"suci-1-5gc.nid000007ed9d5.{NETWORK}-17-2-27-")
