base: default
iccid: 8988211000000000037
imsi: 310260000000003
mnc_length: 3
services: {enable: [47], disable: [13]}
auth:
  k: fec86ba6eb707ed08905757b1bb44b8f
  op: dbc59adcb6f9a0ef735477b7fadf8374
  sqn: {used: [000000000141]}
pins: {pin1: 0412, pin1_enabled: true, pin1_tries: 2, adm1: 01020304}
suci:
  calculated_by: me
  routing_indicator: 0042
  schemes:
    - {scheme: A, key_id: 3, public_key: 5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650}
files:
  ADF.USIM/EF.FPLMN: 130062
  ADF.USIM/EF.MBDN: [4d61696c]
  DF.TELECOM/DF.PHONEBOOK/EF.ADN: [416461, 426f62]
  2F10: {type: cyclic, record_length: 2, records: 3, data: [0102], read: always, update: pin1}
