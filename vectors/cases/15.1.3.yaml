# TS 31.121 15.1.3.
title: "EAP-AKA': the USIM refuses the SQN"
specification: TS 31.121
card: ts31121-15.1.3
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
    text: The terminal connects to the cell.
  - step: c
    text: >-
      The terminal asks for registration, and the network challenges it by EAP-AKA' with a stale
      SQN.
    do:
      - {expect: registration request}
      - {send: authentication request, eap: true, stale: true}
  - step: d
    text: The terminal passes RAND and AUTN to the USIM.
  - step: e
    text: The USIM returns AUTS.
  - step: f
    text: The terminal reports a synchronisation failure, and the network sends a new challenge.
    do:
      - {expect: authentication response}
      - {send: authentication request, eap: true}
  - step: g
    text: The terminal passes RAND and AUTN to the USIM.
  - step: h
    text: The terminal answers, and completes a security mode command.
    do:
      - {expect: authentication response}
      - {send: security mode command}
      - {expect: security mode complete}
  - step: i
    text: The network accepts with a 5G-GUTI, and the terminal completes the registration.
    do:
      - {send: registration accept, guti: 244/083/000102/66436587}
      - {expect: registration complete}
criteria:
  - criterion: 1
    text: In step d, the terminal passes RAND and AUTN to the USIM.
    in: f
    answer: forwarded
  - criterion: 2
    text: In step f, the response carries the USIM's AUTS.
    in: f
    answer: auts
  - criterion: 3
    text: In step h, the response carries the USIM's RES.
    in: h
    message: authentication response
    answer: res
