# The default UICC of TS 31.121 4.1, on which the other test cards build. A bit of EF.UST that the
# clause leaves open is 0. The clause gives no algorithm or key: these are the test algorithm of
# TS 34.108 8.1.2 and its customary key. PIN1 stays disabled.
base: default
imsi: 2460813579
mnc_length: 3
auth: {algorithm: xor, k: 000102030405060708090A0B0C0D0E0F}
pins:
  pin1: 2468
  puk1: 13243546
  pin2: 3579
  puk2: 08978675
  universal_pin: 2839
  universal_puk: 02030405
  pin1_enabled: false
suci: {calculated_by: none}
services: {enable: [1, 2, 6, 20, 27, 33, 34]}
files:
  DF.GSM: null
  ADF.USIM/DF.5GS: null
  ADF.USIM/DF.SAIP: null
  ADF.USIM/EF.IMSI: 06 21 64 80 31 75 F9 FF FF
  ADF.USIM/EF.AD: 00 00 00 03
  ADF.USIM/EF.LOCI: FF FF FF FF 42 16 80 00 01 FF 00
  ADF.USIM/EF.PSLOCI: FF FF FF FF FF FF FF 42 16 80 00 01 05 00
  ADF.USIM/EF.ACC: 00 80
  ADF.USIM/EF.FPLMN: 32 14 00 32 24 00 32 34 00 32 44 00 32 54 00 32 64 00
  ADF.USIM/EF.UST: 23 00 08 04 03
  ADF.USIM/EF.EST: "00"
  ADF.USIM/EF.HPPLMN: FF # 4.1.1.18: as in TS 31.102 annex E
  ADF.USIM/EF.PLMNwAcT: >-
    421480 8000  421480 0080  422480 8000  422480 0080  423400 8000  424400 8000
    425400 8000  426400 8000  427400 8000  428400 8000  429400 8000  420410 8000
  ADF.USIM/EF.OPLMNwAcT: >-
    521400 8000  521400 0080  522400 8000  523400 8000  524400 8000  525400 8000
    526400 8000  527400 8000
  # The clause does not say which of the two phone books has this entry.
  DF.TELECOM/DF.PHONEBOOK/EF.ADN:
    record_length: 46
    records: 10
    data: [4142434445464748494A4B4C4D4E4F505152535455565758595A414243444546 03 81 21F3]
  ADF.USIM/DF.PHONEBOOK/EF.ADN:
    record_length: 46
    records: 10
    data: [4142434445464748494A4B4C4D4E4F505152535455565758595A414243444546 03 81 21F3]
