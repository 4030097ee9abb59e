# The card of TS 31.121 5.6.2: an NSI, and the USIM calculates, with profile A and key 30.
base: ts31121-5.3.12
nai: verylongusername1@3gpp.com
