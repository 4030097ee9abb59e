# TS 31.121 15.2.3. The waits are ours: together they outlast T3520, and neither outlasts T3510.
title: "5G AKA: the USIM refuses the SQN"
specification: TS 31.121
card: ts31121-15.2.3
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
      The terminal asks for registration, and the network challenges it by 5G AKA with a stale
      SQN.
    do:
      - {expect: registration request}
      - {send: authentication request, stale: true}
  - step: d
    text: The terminal passes RAND and AUTN to the USIM.
  - step: e
    text: The USIM returns AUTS.
  - step: f
    text: The terminal reports a synchronisation failure, and the network sends a new challenge.
    do:
      - {expect: authentication failure}
      - {wait: 8}
      - {send: authentication request}
  - step: g
    text: The terminal passes RAND and AUTN to the USIM, and stops T3520.
  - step: h
    text: The terminal answers, and completes a security mode command.
    do:
      - {expect: authentication response}
      - {wait: 8}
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
    text: In step f, the failure has cause 21 and the USIM's AUTS.
    in: f
    answer: auts
  - criterion: 3
    text: In step g, the terminal stops T3520.
    in: h
    answer: outlasts-t3520
  - criterion: 4
    text: In step h, the response carries the RES* of the USIM's RES.
    in: h
    message: authentication response
    answer: res
