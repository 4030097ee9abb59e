# The card of TS 31.121 5.7.1: the USIM calculates, with profile A and key 30, and NSWO is on.
base: ts31121-5.3.12
services: {enable: [142]}
files:
  ADF.USIM/DF.5GS/EF.5GNSWO_CONF: "01"
