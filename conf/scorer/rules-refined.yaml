# gecnn evaluate task=mistype: alarms of the paper's rules, by group.
defaults:
  - neural
  - _self_

kind: rules
rules: refined
