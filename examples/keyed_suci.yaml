# The default card, with the two files of the applet keyed_suci.c.
files:
  2F50: # the key's id, then the key: that of TS 33.501 C.4.3
    type: transparent
    data: 1e5a8d38864820197c3394b92613b20b91633cbd897119273bf8e4a6f4eec0a650
    read: adm1
    update: adm1
  2F51: # the last four keys that were put
    type: cyclic
    record_length: 8
    records: 4
    read: pin1
    update: adm1
