# TS 31.121 5.3.10 (Release 16).
title: A change of SUPI deletes the 5G-GUTI
specification: TS 31.121
card: ts31121-5.3.10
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
    text: The terminal is switched off, and the card's IMSI is changed to 24681685533963.
    do:
      - {power: off}
      - {set_supi: imsi-24681685533963}
  - step: f
    text: The terminal is switched on.
    do:
      - {power: on}
  - step: g
    text: The terminal asks for registration.
    do:
      - {expect: registration request}
criteria:
  - criterion: 1
    text: After step a, the terminal reads EF.IMSI.
    after: [a]
    reads: [EF.IMSI]
  - criterion: 2
    text: In step g, the request carries a SUCI, and neither the 5G-GUTI nor the last visited TAI.
    in: g
    suci: {supi: imsi-24681685533963}
    guti: none
    last_tai: none
