# @package _global_
defaults:
  - override /task: choices-en
  - override /data: text-en
