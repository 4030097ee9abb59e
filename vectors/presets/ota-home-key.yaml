# At first the card has only the profile B key of TS 33.501 C.4.4.
base: ota-routing-indicator
suci: {schemes: {1: null}}
