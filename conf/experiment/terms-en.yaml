# @package _global_
defaults:
  - override /task: terms-en
  - override /data: technical
