# A check of vusim's own, with no counterpart claimed in any specification.
title: "The routing indicator changes over the air"
card: ota-routing-indicator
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
      the routing indicator 4321. The terminal
      passes it to the card, and obeys the card's REFRESH.
    do:
      - {ota: EF.Routing_Indicator, data: 3412}
      - {wait: 5}
  - step: e
    text: The network asks for the SUCI, and the terminal answers.
    do:
      - {send: identity request}
      - {expect: identity response, identity: suci}
criteria:
  - criterion: 1
    text: In step e, the identity response carries a SUCI with the routing indicator 4321.
    in: e
    suci:
      home_network: 246/081
      routing_indicator: 4321
      scheme: 2
      key_id: 27
      supi: imsi-246081357935793
