# The card of TS 31.121 5.6.6: an NSI, and profile B comes before profile A and the null scheme.
base: ts31121-5g-nr
nai: verylongusername1@3gpp.com
