# The threshold and unsure band of the temporal-alignment authors' code.
name: margin
rule:
  _target_: pcgbench.learning.unsure.Margin
