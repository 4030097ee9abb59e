# The 5G-NR UICC without an IMSI of TS 31.121 4.10. Its SUPI is a global cable identifier.
base: ts31121-5g-nr
nai: 00-00-5E-00-53-00@5gc.mnc012.mcc345.3gppnetwork.org
nai_type: gci
files:
  ADF.USIM/DF.5GS/EF.SUPI_NAI: {size: 53}
