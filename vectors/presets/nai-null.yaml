# A network specific identifier under the null scheme, calculated by the terminal.
base: ts31121-5g-nr-non-imsi
nai: userid18@3gpp.com
files:
  ADF.USIM/DF.5GS/EF.SUCI_Calc_Info: A0 02 00 00
