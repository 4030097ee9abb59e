examples = [
  shared_module('counting_suci', 'counting_suci.c', name_prefix: '', include_directories: includes),
  shared_module('keyed_suci', 'keyed_suci.c', name_prefix: '', include_directories: includes),
  shared_module('menu', 'menu.c', name_prefix: '', include_directories: includes),
  executable('get_suci', 'get_suci.c', link_with: libvusim, include_directories: includes),
]
install_data(
  'counting_suci.c',
  'failed-registration.pcap',
  'get_suci.c',
  'keyed_suci.c',
  'keyed_suci.yaml',
  'menu.c',
  install_dir: get_option('datadir') / 'vusim/examples',
)
