# TS 31.121 15.1.4.
title: "EAP-AKA': a change of SUPI deletes the keys"
specification: TS 31.121
card: ts31121-15.1.4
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
    text: >-
      The terminal asks for registration. The network rejects it, since roaming is not allowed in
      the tracking area, and the terminal is switched off.
    do:
      - {expect: registration request}
      - {send: registration reject, cause: 13}
      - {power: off}
  - step: c
    text: The card's IMSI is changed to 246081685533963, and the terminal is switched on.
    do:
      - {set_supi: imsi-246081685533963}
      - {power: on}
  - step: d
    text: >-
      The terminal asks for registration. The network rejects it, since roaming is not allowed in
      the tracking area, and the terminal is switched off.
    do:
      - {expect: registration request}
      - {send: registration reject, cause: 13}
      - {power: off}
  - step: e
    text: The card's IMSI is changed back, and the terminal is switched on.
    do:
      - {set_supi: imsi-246081357935793}
      - {power: on}
  - step: f
    text: The terminal connects to the cell.
  - step: g
    text: The terminal asks for registration, and the network challenges it by EAP-AKA'.
    do:
      - {expect: registration request}
      - {send: authentication request, eap: true}
  - step: h
    text: The terminal answers, and completes a security mode command.
    do:
      - {expect: authentication response}
      - {send: security mode command}
      - {expect: security mode complete}
  - step: i
    text: The network accepts with a 5G-GUTI and the cell's TAI.
    do:
      - {send: registration accept, guti: 244/083/000102/66436587}
  - step: j
    text: The terminal completes the registration.
    do:
      - {expect: registration complete}
  - step: k
    text: The terminal is switched off.
    do:
      - {power: off}
  - step: l
    text: The card's IMSI is changed to 246081685533963, and the terminal is switched on.
    do:
      - {set_supi: imsi-246081685533963}
      - {power: on}
  - step: m
    text: >-
      The terminal asks for registration. The network authenticates it, but sends a security mode
      command under the keys of step g.
    do:
      - {expect: registration request}
      - {send: authentication request, eap: true}
      - {expect: authentication response}
      - {send: security mode command, earlier_keys: true}
      - {expect: security mode reject}
  - step: n
    text: The terminal is switched off.
    do:
      - {power: off}
criteria:
  - criterion: 1
    text: In step h, the terminal sends SECURITY MODE COMPLETE.
    in: h
    answer: sent
  - criterion: 2
    text: In step m, the request carries a SUCI, and neither the 5G-GUTI nor the last visited TAI.
    in: m
    message: registration request
    suci: {supi: imsi-246081685533963}
    guti: none
    last_tai: none
  - criterion: 3
    text: In step m, the request says that no key is available.
    in: m
    message: registration request
    no_key: true
  - criterion: 4
    text: After step m, the terminal sends SECURITY MODE REJECT.
    in: m
    answer: sent
