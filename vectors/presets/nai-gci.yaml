# A global cable identifier, which takes the null scheme whatever the card lists (TS 23.003 2.2B).
base: ts31121-5g-nr-non-imsi
nai: 00-00-5E-00-53-00@operator.com
nai_type: gci
suci: {routing_indicator: 0}
