# Optional, as users fetch CirCor themselves: make external CIRCOR=path
vars:
  - ../params.yaml

stages:
  circor:
    wdir: ..
    cmd: python -m stages.evaluate_external
    deps:
      - data/features
      - data/segmenters
      - data/settings
      - stages/evaluate_external.py
      - pcgbench/corpora/circor.py
      - pcgbench/evaluation
      - pcgbench/learning
      - pcgbench/report
    params: [external]
    outs:
      - ${results}/external: {cache: false}
