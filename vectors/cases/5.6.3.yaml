# TS 31.121 5.6.3.
title: "NSI, USIM calculates: profile B"
specification: TS 31.121
card: ts31121-5.6.3
home_network_key:
  id: 27
  private: F1AB1074477EBCC7F554EA1C5FC368B1616730155E0041AC447D6301975FECDA
steps:
  - step: a
    text: The cell is up, and the terminal is switched on.
    do:
      - {cell: 244/083/000001}
      - {power: on}
  - step: b
    text: The terminal asks for initial registration with a SUCI.
    do:
      - {expect: registration request, registration: [initial], identity: suci}
  - step: c
    text: The network accepts with a 5G-GUTI, and the terminal completes the registration.
    do:
      - {send: registration accept, guti: 244/083/000102/66436587}
      - {expect: registration complete}
criteria:
  - criterion: 1
    text: After step a, the terminal sends GET IDENTITY in the SUCI context.
    after: [a]
    get_identity: true
  - criterion: 2
    text: In step b, the request carries the SUCI from the USIM, under profile B with key 27.
    in: b
    suci:
      home_network: 3gpp.com
      routing_indicator: 17
      scheme: 2
      key_id: 27
      supi: nai-verylongusername1@3gpp.com
    from_card: true
