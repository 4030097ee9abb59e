driver_folder = get_option('libdir') / 'pcsc/drivers/serial'
to_prefix = []
foreach part : get_option('bindir').split('/')
  to_prefix += '..'
endforeach

reader_paths = configuration_data()
reader_paths.set_quoted('DRIVER_FOLDER', get_option('prefix') / driver_folder)
reader_paths.set_quoted('DRIVER_FROM_BINDIR', '/'.join(to_prefix) / driver_folder)
configure_file(output: 'paths.h', configuration: reader_paths)

# These are in the core too, where the tests and the fuzzer reach them with instrumentation.
driver_sources = files('driver/reader.c', 'driver/slot.c', 'wire.c')

# pcscd could not load a driver that needs a sanitizer's runtime.
uninstrumented = {
  'c_args': '-fno-sanitize=all',
  'link_args': '-fno-sanitize=all',
  'override_options': ['b_sanitize=none', 'b_coverage=false'],
}
pcsclite_headers = pcsclite.partial_dependency(compile_args: true, includes: true)
driver = shared_module(
  'ifdvusim',
  driver_sources,
  'driver/handler.c',
  include_directories: includes,
  dependencies: [pcsclite_headers, threads],
  kwargs: uninstrumented,
  install: true,
  install_dir: driver_folder,
)

# Whatever can start a private pcscd needs the driver built.
sources += custom_target(output: 'driver-built.h', command: ['touch', '@OUTPUT@'], depends: driver)

# What makes the installed driver known to the system's pcscd.
system_files = meson.project_source_root() / 'packaging/reader'
places = {
  'driver': get_option('prefix') / driver_folder / 'libifdvusim.so',
  'bindir': get_option('prefix') / get_option('bindir'),
  'sysconfdir': get_option('prefix') / get_option('sysconfdir'),
}
configure_file(
  input: system_files / 'reader.conf.in',
  output: 'vusim',
  configuration: places,
  install_dir: get_option('sysconfdir') / 'reader.conf.d',
)
configure_file(
  input: system_files / 'vusim.service.in',
  output: 'vusim.service',
  configuration: places,
  install_dir: 'lib/systemd/system',
)
install_data(system_files / 'tmpfiles.conf', rename: 'vusim.conf', install_dir: 'lib/tmpfiles.d')
