# @package _global_
defaults:
  - override /task: ngram-en
  - override /data: text-en
