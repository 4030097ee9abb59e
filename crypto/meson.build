sources += files(
  'aka.c',
  'curves.c',
  'curves_mbedtls.c',
  'ecies.c',
  'f8f9.c',
  'kasumi.c',
  'kdf.c',
  'kdf5g.c',
  'kdf_eap.c',
  'kdf_eps.c',
  'keccak.c',
  'milenage.c',
  'nas_algorithms.c',
  'symmetric.c',
  'tuak.c',
  'xor.c',
)
if openssl.found()
  sources += files('openssl_p256.c', 'openssl_x25519.c')
endif

sources += custom_target(
  output: 'kasumi_tables.c',
  command: [find_program('../tools/kasumi_tables.py'), '@OUTPUT@'],
)
