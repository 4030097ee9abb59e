# The card of TS 31.121 5.3.4, with OTA keys. They are public: use them for tests alone.
base: ts31121-5.3.4
ota:
  keys:
    - version: 1
      algorithm: aes
      kic: 000102030405060708090A0B0C0D0E0F
      kid: 101112131415161718191A1B1C1D1E1F
  targets:
    - {tar: B00140, root: ADF.USIM, format: expanded, minimum_security: 16}
