# TS 31.121 5.7.2.
title: "NSWO, USIM calculates: profile B"
specification: TS 31.121
card: ts31121-5.7.2
home_network_key:
  id: 27
  private: F1AB1074477EBCC7F554EA1C5FC368B1616730155E0041AC447D6301975FECDA
steps:
  - step: a
    text: The terminal is switched on.
    do:
      - {power: on}
  - step: b
    text: The WLAN comes up.
  - step: c
    text: The terminal connects to it.
  - step: d
    text: The WLAN asks for its identity by EAP.
    do:
      - {send: eap identity request}
  - step: e
    text: The terminal answers.
criteria:
  - criterion: 1
    text: After step d, the terminal sends GET IDENTITY in the NSWO context.
    after: [d]
    get_identity: nswo
  - criterion: 2
    text: In step e, the EAP identity is the SUCI from the USIM, under profile B with key 27.
    in: d
    suci:
      home_network: 246/081
      routing_indicator: 17
      scheme: 2
      key_id: 27
      supi: imsi-246081357935793
    from_card: true
