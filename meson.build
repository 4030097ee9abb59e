project(
  'vusim',
  'c',
  version: '0.1.0',
  license: 'Apache-2.0',
  meson_version: '>= 0.60.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DVUSIM_VERSION_TEXT="@0@"'.format(meson.project_version()),
  '-fvisibility=hidden',
  cc.get_supported_arguments(
    '-Wcast-qual',
    '-Wconversion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    # Table rows leave their last columns out, and messages are cut to fit on purpose.
    '-Wno-missing-field-initializers',
    '-Wno-format-truncation',
  ),
  language: 'c',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

includes = include_directories('.', 'include')
openssl = dependency('libcrypto', version: '>= 3.0', required: get_option('openssl'))
pcsclite = dependency('libpcsclite', include_type: 'system')
libedit = dependency('libedit', include_type: 'system')
threads = dependency('threads')
if cc.has_header('mbedtls/build_info.h') and not cc.has_header('mbedtls/ecp.h')
  error('this mbedTLS has no public mbedtls/ecp.h, as in version 4; vusim needs 2.28 or 3.6')
endif
libraries = [
  cc.find_library('mbedcrypto', has_headers: 'mbedtls/ecp.h'),
  dependency('libutf8proc'),
  dependency('yaml-0.1'),
  dependency('jansson'),
  dependency('sqlite3'),
  dependency('zlib'),
  dependency('libconfig'),
  cc.find_library('dl', required: false),
  openssl,
  pcsclite,
  threads,
]
add_project_arguments('-DHAVE_OPENSSL=@0@'.format(openssl.found().to_int()), language: 'c')

# Lists the C files in and below the folders that follow it. ./dev sets up again when they change.
list_c = ['sh', '-c', 'cd "$0" && find "$@" -name "*.c" | sort', meson.current_source_dir()]

sources = files(run_command(list_c, 'base', 'apdu', 'fs', 'applet', check: true).stdout().split())
program_sources = []

subdir('crypto')
subdir('vectors')
subdir('sim')

# A command passes through many small functions and copies many small keys. Optimising across files
# and not expanding memcpy to "rep movs" take a third off AUTHENTICATE. The objects hold plain code
# too, so that the many test programs link quickly.
speed = []
if cc.get_id() == 'gcc' and get_option('optimization') in ['2', '3']
  speed = cc.get_supported_arguments('-flto=auto', '-ffat-lto-objects', '-mstringop-strategy=libcall')
endif

core = static_library(
  'core',
  sources,
  c_args: speed,
  include_directories: includes,
  dependencies: libraries,
)
core_dep = declare_dependency(link_with: core, include_directories: includes, dependencies: libraries)

# Applets find the runtime's functions in the program itself.
vusim = executable(
  'vusim',
  program_sources,
  link_whole: core,
  link_args: speed,
  include_directories: includes,
  dependencies: [libraries, libedit],
  export_dynamic: true,
  install: true,
)

# Only what the public headers declare is exported, and only what that needs is kept.
libvusim = shared_library(
  'vusim',
  'sim/library.c',
  c_args: speed,
  # Only applets call these parts of the runtime, so the linker must be told to keep them.
  link_args: [speed, '-Wl,-u,vusim_select', '-Wl,-u,vusim_aes', '-Wl,-u,vusim_pin_check',
              '-Wl,-u,vusim_toolkit_register',
              '-Wl,--version-script=' + meson.current_source_dir() / 'sim/library.map'],
  link_depends: 'sim/library.map',
  link_with: core,
  include_directories: includes,
  dependencies: libraries,
  version: meson.project_version(),
  soversion: 0,
  install: true,
)

subdir('examples')
alias_target('product', vusim, libvusim, examples)
subdir('packaging')
subdir('tests')
