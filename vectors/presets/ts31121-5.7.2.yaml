# The card of TS 31.121 5.7.2: the USIM calculates, with profile B and key 27, and NSWO is on.
base: ts31121-5.3.3
services: {enable: [142]}
files:
  ADF.USIM/DF.5GS/EF.5GNSWO_CONF: "01"
