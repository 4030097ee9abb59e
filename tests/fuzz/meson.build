# A target for each C file here.
foreach source : run_command(list_tests, 'fuzz', check: true).stdout().split()
  executable(
    import('fs').stem(source),
    '..' / source,
    c_args: paths,
    link_args: '-fsanitize=fuzzer',
    dependencies: core_dep,
  )
endforeach
