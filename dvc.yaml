# corpus -> segmentation -> feature blocks -> splits -> evaluation -> report
#
# Each stage lists the code that shapes its output; tests/test_pipeline_files.py keeps the lists whole.
# A manifest.json holds a hash of its folder, and stands for it here.
stages:
  corpus:
    cmd: python -m stages.read_corpus
    deps:
      - ${corpus.source}
      - stages/read_corpus.py
      - pcgbench/corpora
      - pcgbench/inputs
      - pcgbench/states.py
    params: [corpus]
    outs: [data/corpus]

  train_segmenter:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.train_segmenter ${key}
      deps:
        - data/corpus/manifest.json
        - stages/train_segmenter.py
        - pcgbench/dsp
        - pcgbench/segmentation
        - pcgbench/states.py
        - pcgbench/weights/${key}.npz
      params: ["segmenters.${key}"]
      outs: ["data/segmenters/${key}"]

  segment:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.segment ${key}
      deps:
        - data/corpus/manifest.json
        - data/segmenters/${key}/manifest.json
        - stages/segment.py
        - pcgbench/dsp/filters.py
        - pcgbench/segmentation
        - pcgbench/states.py
      outs: ["data/states/${key}"]

  features:
    foreach: ${blocks}
    do:
      cmd: python -m stages.extract_features ${key}
      deps:
        - data/${item.reads}/manifest.json
        - stages/extract_features.py
        - pcgbench/dsp
        - pcgbench/dtw
        - pcgbench/features/matrix.py
        - pcgbench/features/${item.module}.py
        - pcgbench/states.py
      params: ["blocks.${key}"]
      outs: ["data/features/${item.family}/${key}"]

  beats:
    cmd: python -m stages.collect_beats
    deps:
      - data/states/springer/manifest.json
      - stages/collect_beats.py
      - pcgbench/dsp
      - pcgbench/dtw
      - pcgbench/features/inter_dtw.py
      - pcgbench/states.py
    params: [beats]
    outs: [data/features/alignment/beats]

  copies:
    cmd: python -m stages.make_copies
    deps:
      - data/states/adaptive/manifest.json
      - stages/make_copies.py
      - pcgbench/augmentation
      - pcgbench/dsp
      - pcgbench/dtw
      - pcgbench/features
      - pcgbench/segmentation
      - pcgbench/states.py
    params: [copies, blocks]
    outs: [data/features/robust/copies]

  split:
    cmd: python -m stages.split
    deps:
      - data/corpus/manifest.json
      - stages/split.py
      - pcgbench/evaluation/split_files.py
      - pcgbench/evaluation/splits.py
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
        - data/features/${item.family}
        - data/settings/${key}.json
        - data/splits/manifest.json
        - stages/evaluate.py
        - pcgbench/evaluation
        - pcgbench/learning
        - pcgbench/methods
      outs: ["data/evaluations/${item.page}/${key}"]

  evaluate_sizes:
    cmd: python -m stages.evaluate_sizes
    deps:
      - data/features/scaled_tfr
      - data/settings/size_curves.json
      - data/splits/manifest.json
      - stages/evaluate_sizes.py
      - pcgbench/evaluation
      - pcgbench/learning
      - pcgbench/methods
    params: [size_curves]
    outs: [data/evaluations/scaled_tfr/sizes]

  train_model:
    cmd: python -m stages.export_model robust data/models/robust.zip
    deps:
      - data/features/robust
      - data/settings/robust.json
      - stages/export_model.py
      - pcgbench/evaluation
      - pcgbench/learning
      - pcgbench/methods
      - pcgbench/prediction/export.py
      - pcgbench/prediction/model.py
      - pcgbench/prediction/model_file.py
    outs: [data/models/robust.zip]

  paper:
    foreach: ${pages}
    do:
      cmd: python -m stages.report_page ${item}
      deps:
        - data/evaluations/${item}
        - stages/report_page.py
        - pcgbench/evaluation
        - pcgbench/report
      outs:
        - ${results}/${item}: {cache: false}

  report_segmentation:
    cmd: python -m stages.report_page segmentation
    deps:
      - data/states
      - stages/report_page.py
      - pcgbench/evaluation
      - pcgbench/report
    outs:
      - ${results}/segmentation: {cache: false}

  report:
    cmd: python -m stages.report
    deps:
      - data/evaluations
      - stages/report.py
      - pcgbench/evaluation
      - pcgbench/report
    params: [pages]
    outs:
      - ${results}/README.md: {cache: false}
      - ${results}/by_population.png: {cache: false}
      - ${results}/leaderboard.csv: {cache: false}
      - ${results}/leaderboard.png: {cache: false}
      - ${results}/scores.csv: {cache: false}
