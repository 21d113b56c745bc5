# @package _global_
defaults:
  - override /task: lexicon-en
  - override /data: text-en
