# TS 31.121 5.7.1.
title: "NSWO, USIM calculates: profile A"
specification: TS 31.121
card: ts31121-5.7.1
home_network_key:
  id: 30
  private: C53C22208B61860B06C62E5406A7B330C2B577AA5558981510D128247D38BD1D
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
    text: In step e, the EAP identity is the SUCI from the USIM, under profile A with key 30.
    in: d
    suci:
      home_network: 246/081
      routing_indicator: 17
      scheme: 1
      key_id: 30
      supi: imsi-246081357935793
    from_card: true
