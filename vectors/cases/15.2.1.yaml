# TS 31.121 15.2.1.
title: "5G AKA succeeds, and the keys are stored"
specification: TS 31.121
card: ts31121-15.2.1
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
    text: The terminal asks for registration, and the network challenges it by 5G AKA.
    do:
      - {expect: registration request}
      - {send: authentication request}
  - step: d
    text: The terminal passes RAND and AUTN to the USIM.
  - step: e
    text: The terminal answers, and completes a security mode command.
    do:
      - {expect: authentication response}
      - {send: security mode command}
      - {expect: security mode complete}
  - step: f
    text: The network accepts with a 5G-GUTI and the cell's TAI.
    do:
      - {send: registration accept, guti: 244/083/000102/66436587}
  - step: g
    text: The terminal completes the registration.
    do:
      - {expect: registration complete}
  - step: h
    text: The terminal is switched off.
    do:
      - {power: off}
criteria:
  - criterion: 1
    text: After step a, the terminal reads EF.UST, EF.5GS3GPPNSC and EF.5GAUTHKEYS.
    after: [a]
    reads: [EF.UST, EF.5GS3GPPNSC, EF.5GAUTHKEYS]
  - criterion: 2
    text: In step c, the request says that no key is available.
    in: c
    no_key: true
  - criterion: 3
    text: In step d, the terminal passes RAND and AUTN to the USIM.
    in: e
    message: authentication response
    answer: forwarded
  - criterion: 4
    text: In step e, the response carries the RES* of the USIM's RES.
    in: e
    message: authentication response
    answer: res
  - criterion: 5
    text: In step e, the terminal sends SECURITY MODE COMPLETE.
    in: e
    answer: sent
  - criterion: 6
    text: After step e, the terminal writes K_AUSF and K_SEAF to EF.5GAUTHKEYS.
    after: [e]
    writes: EF.5GAUTHKEYS
  - criterion: 7
    text: After step h, EF.5GS3GPPNSC holds the ngKSI and K_AMF.
    after: [h]
    writes: EF.5GS3GPPNSC
