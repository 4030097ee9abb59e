# The card that every profile starts from. Every secret here is public: use it for tests alone.
iccid: 8988211000000000011
imsi: 001010123456789
mnc_length: 2
acc: 0200 # access class 9, the IMSI's last digit (TS 22.011 4.2)
services:
  enable: [2, 4, 10, 12, 13, 17, 18, 19, 20, 21, 27, 33, 34, 38, 42, 43, 45, 46, 67, 71, 85,
           122, 123, 124, 125, 126, 129, 142]
auth: # TS 35.208 4.3, test set 1
  algorithm: milenage
  k: 465b5ce8b199b49faa5f0a2ee238a6bc
  opc: cd63cb71954a9f4e48a5994e37a02baf
aram: {rules: []}
pins:
  pin1: 1234
  pin1_enabled: false
  puk1: 12345678
  pin2: 5678
  puk2: 87654321
  adm1: 88888888
suci:
  calculated_by: usim
  routing_indicator: 17
  schemes: # the home network keys of TS 33.501 C.4.4 and C.4.3
    - scheme: B
      key_id: 27
      public_key: 0472da71976234ce833a6907425867b82e074d44ef907dfb4b3e21c1c2256ebcd15a7ded52fcbb097a4ed250e036c7b9c8c7004c4eedc4f068cd7bf8d3f900e3b4
    - scheme: A
      key_id: 30
      public_key: 5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650
    - scheme: null
isim: # as TS 23.003 13.2 to 13.4 derive them, so they follow the IMSI
  impi: 001010123456789@ims.mnc001.mcc001.3gppnetwork.org
  impu: sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org
  domain: ims.mnc001.mcc001.3gppnetwork.org
files:
  ADF.USIM/EF.HPPLMN: 0A # a search every hour
  ADF.USIM/EF.SPN: 00767573696dffffffffffffffffffffff # "vusim"
  # The GSM SIM of TS 51.011. Its services are 1, 2, 4, 5, 7, 9, 10, 12, 13, 15 to 18, 38, 43 to 45,
  # 48, 51 and 52; fixed dialling (3) is allocated, but not activated.
  DF.GSM/EF.SST: DF33CFF30F000000000CF0C3F00000
  DF.GSM/EF.LP: {}
  DF.GSM/EF.PLMNsel: {}
  DF.GSM/EF.BCCH: {}
  DF.GSM/EF.Phase: {}
  DF.TELECOM/EF.LND: {}
links:
  DF.GSM/EF.IMSI: standard
  DF.GSM/EF.Kc: standard
  DF.GSM/EF.HPPLMN: standard
  DF.GSM/EF.ACMmax: standard
  DF.GSM/EF.ACM: standard
  DF.GSM/EF.GID1: standard
  DF.GSM/EF.GID2: standard
  DF.GSM/EF.PUCT: standard
  DF.GSM/EF.SPN: standard
  DF.GSM/EF.KcGPRS: standard
  DF.GSM/EF.LOCIGPRS: standard
  DF.GSM/EF.PLMNwAcT: standard
  DF.GSM/EF.OPLMNwAcT: standard
  DF.GSM/EF.HPLMNwAcT: standard
  DF.GSM/EF.ACC: standard
  DF.GSM/EF.FPLMN: standard
  DF.GSM/EF.LOCI: standard
  DF.GSM/EF.AD: standard
  DF.GSM/EF.PNN: standard
  DF.GSM/EF.OPL: standard
  DF.TELECOM/EF.ADN: standard
  DF.TELECOM/EF.FDN: standard
  DF.TELECOM/EF.SMS: standard
  DF.TELECOM/EF.MSISDN: standard
  DF.TELECOM/EF.SMSP: standard
  DF.TELECOM/EF.SMSS: standard
  DF.TELECOM/EF.SDN: standard
  DF.TELECOM/EF.EXT1: standard
  DF.TELECOM/EF.ECCP: standard
