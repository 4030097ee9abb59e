# The card of TS 31.121 15.1.1: the default 5G-NR UICC.
base: ts31121-5g-nr
