# Every C file here is built. The driver's entry points are only for pcscd, and the library needs
# neither the commands nor the prompt's libedit.
subdir('transport/reader')
foreach file : run_command(list_c, 'sim', check: true).stdout().split()
  if file.startswith('sim/cli/') or file.startswith('sim/script/prompt/')
    program_sources += files('..' / file)
  elif not file.endswith('/driver/handler.c')
    sources += files('..' / file)
  endif
endforeach
