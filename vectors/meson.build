presets = files(
  'presets/default.yaml',
  'presets/ts31121-5g-nr-non-imsi.yaml',
  'presets/ts31121-5g-nr.yaml',
  'presets/ts31121-default.yaml',
  'presets/ts31121-e-utran.yaml',
)
cases = []

# Each case has a preset for its card.
clauses = [
  '5.6.1', '5.6.2', '5.6.3', '5.6.4', '5.6.5', '5.6.6', '5.7.1', '5.7.2',
  '15.1.1', '15.1.3', '15.1.4', '15.2.1', '15.2.3', '15.2.4',
]
foreach number : range(1, 18)
  clauses += f'5.3.@number@'
endforeach
foreach clause : clauses
  cases += files(f'cases/@clause@.yaml')
  presets += files(f'presets/ts31121-@clause@.yaml')
endforeach
foreach name : ['nai-gci', 'nai-null', 'nai-profile-a', 'nai-usim-profile-b',
                'ota-home-key', 'ota-routing-indicator']
  cases += files(f'cases/@name@.yaml')
  presets += files(f'presets/@name@.yaml')
endforeach

embed = find_program('../tools/embed.py')
foreach table, inputs : {'embedded_presets': presets, 'embedded_cases': cases}
  sources += custom_target(input: inputs, output: table + '.c', command: [embed, '@OUTPUT@', table, '@INPUT@'])
endforeach
