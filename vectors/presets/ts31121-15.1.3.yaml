# The card of TS 31.121 15.1.3: the default 5G-NR UICC, made to check SQNs.
base: ts31121-5g-nr
auth:
  sqn: {check: true, used: ["000000000020"]}
