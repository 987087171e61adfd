name: none
rule:
  _target_: pcgbench.learning.unsure.Rule
