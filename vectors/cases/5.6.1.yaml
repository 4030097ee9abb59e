# TS 31.121 5.6.1.
title: "GCI, terminal calculates: null scheme"
specification: TS 31.121
card: ts31121-5.6.1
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
    text: >-
      After step a, the terminal reads EF.SUPI_NAI, EF.Routing_Indicator and EF.SUCI_Calc_Info.
    after: [a]
    reads: [EF.SUPI_NAI, EF.Routing_Indicator, EF.SUCI_Calc_Info]
  - criterion: 2
    text: In step b, the request carries the SUCI of a GCI under the null scheme.
    in: b
    suci:
      home_network: 5gc.mnc012.mcc345.3gppnetwork.org
      routing_indicator: 17
      scheme: 0
      key_id: 0
      supi: gci-00-00-5E-00-53-00@5gc.mnc012.mcc345.3gppnetwork.org
