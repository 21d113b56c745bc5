# gecnn evaluate task=mistype: alarms where analysis fails.
defaults:
  - neural
  - _self_

kind: rules
rules: failure
