presets = files(
  'presets/default.yaml',
  'presets/ts31121-5g-nr-non-imsi.yaml',
  'presets/ts31121-5g-nr.yaml',
  'presets/ts31121-default.yaml',
  'presets/ts31121-e-utran.yaml',
)
cases = []

# Each case has a preset for its card.
foreach number : range(1, 18)
  cases += files(f'cases/5.3.@number@.yaml')
  presets += files(f'presets/ts31121-5.3.@number@.yaml')
endforeach
foreach name : ['nai-gci', 'nai-null', 'nai-profile-a', 'nai-usim-profile-b']
  cases += files(f'cases/@name@.yaml')
  presets += files(f'presets/@name@.yaml')
endforeach

embed = find_program('../tools/embed.py')
foreach table, inputs : {'embedded_presets': presets, 'embedded_cases': cases}
  sources += custom_target(input: inputs, output: table + '.c', command: [embed, '@OUTPUT@', table, '@INPUT@'])
endforeach
