# The card of TS 31.121 5.6.4: a GCI, and the USIM calculates with the null scheme.
base: ts31121-5g-nr-non-imsi
suci:
  calculated_by: usim
  schemes: [{scheme: null}]
files:
  ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: null
