check = dependency('check', required: get_option('tests'), include_type: 'system')
paths = [
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
]

# Every C file of a folder is part of its suite, so none can be left out.
list_tests = ['sh', '-c', 'cd "$0" && find "$1" -maxdepth 1 -name "*.c" | sort', meson.current_source_dir()]

if check.found()
  support = static_library(
    'support',
    run_command(list_tests, 'support', check: true).stdout().split(),
    c_args: paths,
    dependencies: [core_dep, check],
    build_by_default: false,
  )
  list_folders = 'cd "$0" && find apdu crypto fs applet sim -name "*.c" -printf "%h\\n" | sort -u'
  folders = run_command('sh', '-c', list_folders, meson.current_source_dir(), check: true)
  suites = []
  foreach folder : folders.stdout().split()
    suite = executable(
      'test-' + folder.replace('/', '-'),
      run_command(list_tests, folder, check: true).stdout().split(),
      c_args: paths,
      link_with: support,
      link_args: '-fno-lto',
      dependencies: [core_dep, check],
      export_dynamic: true,
      build_by_default: false,
    )
    suites += suite
    test(folder, suite, timeout: 900)
  endforeach
  alias_target('suites', vusim, libvusim, examples, suites)
endif

if get_option('bench')
  subdir('bench')
endif
if get_option('fuzz')
  subdir('fuzz')
endif
