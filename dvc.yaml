# corpus -> segmentation -> feature blocks -> splits -> evaluation -> report
# Each stage lists the code that shapes its output; tests/test_pipeline_files.py keeps the lists whole.
stages:
  corpus:
    cmd: python -m stages.read_corpus
    deps:
      - ${corpus.source}
      - stages/read_corpus.py
      - pcgbench/corpora
      - pcgbench/inputs
    params: [corpus]
    outs: [data/corpus]

  train_segmenter:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.train_segmenter ${key}
      deps:
        - data/corpus
        - stages/train_segmenter.py
        - pcgbench/segmented.py
        - pcgbench/weights/${key}.npz
      params: ["segmenters.${key}"]
      outs: ["data/segmenters/${key}"]

  segment:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.segment ${key}
      deps:
        - data/corpus
        - data/segmenters/${key}
        - stages/segment.py
        - pcgbench/segmented.py
      outs: ["data/states/${key}"]

  features:
    foreach: ${blocks}
    do:
      cmd: python -m stages.extract_features ${key}
      deps:
        - data/corpus
        - data/${item.reads}/manifest.json
        - stages/extract_features.py
        - pcgbench/features/${item.module}.py
      params: ["blocks.${key}"]
      outs: ["data/features/${item.family}/${key}"]

  beats:
    cmd: python -m stages.collect_beats
    deps:
      - data/corpus
      - data/states/springer
      - stages/collect_beats.py
    params: [beats]
    outs: [data/features/alignment/beats]

  split:
    cmd: python -m stages.split
    deps:
      - data/corpus
      - stages/split.py
      - pcgbench/evaluation/splits.py
      - pcgbench/evaluation/split_files.py
    params: [splits]
    outs: [data/splits]

  evaluate_settings:
    cmd: python -m stages.evaluate_settings
    deps:
      - conf
      - params.yaml
      - stages/evaluate_settings.py
      - pcgbench/evaluation/settings.py
    outs: [data/settings]

  evaluate:
    foreach: ${experiments}
    do:
      cmd: python -m stages.evaluate experiment=${key} output=data/evaluations/${item.page}/${key}
      deps:
        - data/settings/${key}.json
        - data/features/${item.family}
        - data/splits
      outs: ["data/evaluations/${item.page}/${key}"]
