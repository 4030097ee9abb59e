# TS 31.121 5.3.8 (Release 16).
title: 5G-GUTI and last TAI are kept on the USIM
specification: TS 31.121
card: ts31121-5.3.8
steps:
  - step: a
    text: The cell is up, and the terminal is switched on.
    do:
      - {cell: 244/083/000002}
      - {power: on}
  - step: b
    text: The terminal asks for initial registration with its 5G-GUTI.
    do:
      - {expect: registration request, registration: [initial], identity: guti}
  - step: c
    text: >-
      The network accepts with a new 5G-GUTI and the cell's TAI, and the terminal completes the
      registration.
    do:
      - {send: registration accept, guti: 244/083/000102/66555555}
      - {expect: registration complete}
  - step: d
    text: The terminal is switched off, writes its security context to the USIM, and is switched on.
    do:
      - {power: off}
      - {power: on}
  - step: e
    text: The terminal asks for initial registration with its 5G-GUTI.
    do:
      - {expect: registration request, registration: [initial], identity: guti}
  - step: f
    text: The network accepts with a 5G-GUTI, and the terminal completes the registration.
    do:
      - {send: registration accept, guti: 244/083/000102/66555556}
      - {expect: registration complete}
criteria:
  - criterion: 1
    text: After steps a and e, the terminal reads EF.IMSI and EF.5GS3GPPLOCI.
    after: [a, e]
    reads: [EF.IMSI, EF.5GS3GPPLOCI]
  - criterion: 2
    text: In step e, the request carries the 5G-GUTI and the TAI of step c.
    in: e
    guti: 244/083/000102/66555555
    last_tai: 244/083/000002
