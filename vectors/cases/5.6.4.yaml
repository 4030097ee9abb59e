# TS 31.121 5.6.4.
title: "A change of GCI deletes the 5G-GUTI"
specification: TS 31.121
card: ts31121-5.6.4
steps:
  - step: a
    text: The cell is up, and the terminal is switched on.
    do:
      - {cell: 244/083/000001}
      - {power: on}
  - step: b
    text: The terminal asks for initial registration.
    do:
      - {expect: registration request, registration: [initial]}
  - step: c
    text: The network accepts with a 5G-GUTI and the cell's TAI.
    do:
      - {send: registration accept, guti: 244/083/000102/66436587}
  - step: d
    text: The terminal completes the registration.
    do:
      - {expect: registration complete}
  - step: e
    text: The terminal is switched off, and the card's SUPI is changed to end in 53-01.
    do:
      - {power: off}
      - {set_supi: gci-00-00-5E-00-53-01@5gc.mnc012.mcc345.3gppnetwork.org}
  - step: f
    text: The terminal is switched on.
    do:
      - {power: on}
  - step: g
    text: The terminal asks for initial registration with a SUCI.
    do:
      - {expect: registration request, registration: [initial], identity: suci}
criteria:
  - criterion: 1
    text: After steps a and f, the terminal reads EF.SUPI_NAI and sends GET IDENTITY.
    after: [a, f]
    reads: [EF.SUPI_NAI]
    get_identity: true
  - criterion: 2
    text: In step g, the request carries neither the 5G-GUTI nor the last visited TAI.
    in: g
    guti: none
    last_tai: none
  - criterion: 3
    text: In step g, the request carries the SUCI of the new SUPI.
    in: g
    suci:
      home_network: 5gc.mnc012.mcc345.3gppnetwork.org
      routing_indicator: 17
      scheme: 0
      key_id: 0
      supi: gci-00-00-5E-00-53-01@5gc.mnc012.mcc345.3gppnetwork.org
