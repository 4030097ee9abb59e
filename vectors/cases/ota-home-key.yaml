# A check of vusim's own, with no counterpart claimed in any specification.
title: "The home network key changes over the air"
card: ota-home-key
home_network_key:
  id: 30
  private: C53C22208B61860B06C62E5406A7B330C2B577AA5558981510D128247D38BD1D
steps:
  - step: a
    text: The cell is up, and the terminal is switched on.
    do:
      - {cell: 244/083/000001}
      - {power: on}
  - step: b
    text: The terminal asks for initial registration with its 5G-GUTI.
    do:
      - {expect: registration request, registration: [initial], identity: guti}
  - step: c
    text: The network accepts with a 5G-GUTI, and the terminal completes the registration.
    do:
      - {send: registration accept, guti: 244/083/000102/66436588}
      - {expect: registration complete}
  - step: d
    text: >-
      The home network sends a secured packet with
      profile A with key 30 in the place of profile B with key 27. The terminal
      passes it to the card, and obeys the card's REFRESH.
    do:
      - ota: EF.SUCI_Calc_Info
        data: >-
          A002 0101 A125 80011E 8120 5A8D38864820197C3394B92613B20B91633CBD897119273BF8E4A6F4EEC0A650
          FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
          FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFFFFFF
      - {wait: 5}
  - step: e
    text: The network asks for the SUCI, and the terminal answers.
    do:
      - {send: identity request}
      - {expect: identity response, identity: suci}
criteria:
  - criterion: 1
    text: In step e, the identity response carries a SUCI under profile A with key 30.
    in: e
    suci:
      home_network: 246/081
      routing_indicator: 17
      scheme: 1
      key_id: 30
      supi: imsi-246081357935793
