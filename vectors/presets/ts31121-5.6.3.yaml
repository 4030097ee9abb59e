# The card of TS 31.121 5.6.3: an NSI, and the USIM calculates, with profile B and key 27.
base: ts31121-5.3.3
nai: verylongusername1@3gpp.com
