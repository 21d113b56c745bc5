# @package _global_
defaults:
  - override /task: ngram-ja
  - override /data: text-ja
