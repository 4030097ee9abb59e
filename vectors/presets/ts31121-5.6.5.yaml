# The card of TS 31.121 5.6.5: an NSI, and profile A comes before profile B and the null scheme.
base: ts31121-5.3.11
nai: verylongusername1@3gpp.com
