# corpus -> segmentation -> feature blocks -> splits -> evaluation -> report
#
# No stage lists its code. `recipes` and `evaluate_settings` derive it, and write one file per stage that
# changes only with the code and settings that the stage uses. A manifest.json stands for its folder.
vars:
  # For a params.yaml that lacks them.
  - copy_sets: {}
    repro_also: {}

stages:
  recipes:
    cmd: python -m stages.recipes
    deps: [params.yaml, pcgbench, plugins, stages]
    outs: [data/recipes]

  corpus:
    cmd: python -m stages.read_corpus
    deps:
      - ${corpus.source}
      - data/recipes/corpus.json
    outs: [data/corpus, data/code/corpus.json]

  train_segmenter:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.train_segmenter ${key}
      deps:
        - data/corpus/manifest.json
        - data/recipes/train_segmenter@${key}.json
        - pcgbench/weights/${key}.npz
      outs: ["data/segmenters/${key}", "data/code/train_segmenter@${key}.json"]

  segment:
    foreach: ${segmenters}
    do:
      cmd: python -m stages.segment ${key}
      deps:
        - data/corpus/manifest.json
        - data/recipes/segment@${key}.json
        - data/segmenters/${key}/manifest.json
      outs: ["data/states/${key}", "data/code/segment@${key}.json"]

  features:
    foreach: ${blocks}
    do:
      cmd: python -m stages.extract_features ${key}
      deps:
        - data/${item.reads}/manifest.json
        - data/recipes/features@${key}.json
      outs: ["data/features/${item.family}/${key}", "data/code/features@${key}.json"]

  beats:
    cmd: python -m stages.collect_beats
    deps: [data/recipes/beats.json, data/states/springer/manifest.json]
    outs: [data/features/alignment/beats, data/code/beats.json]

  copies:
    cmd: python -m stages.make_copies
    deps: [data/recipes/copies.json, data/states/adaptive/manifest.json]
    outs: [data/features/robust/copies, data/code/copies.json]

  copy_set:
    foreach: ${copy_sets}
    do:
      cmd: python -m stages.make_copies ${key}
      deps: ["data/recipes/copy_set@${key}.json", data/states/adaptive/manifest.json]
      outs: ["data/features/${item.family}/copies_${key}", "data/code/copy_set@${key}.json"]

  split:
    cmd: python -m stages.split
    deps: [data/corpus/manifest.json, data/recipes/split.json]
    outs: [data/splits, data/code/split.json]

  evaluate_settings:
    cmd: python -m stages.evaluate_settings
    deps: [conf, params.yaml, pcgbench, plugins, stages]
    outs: [data/settings]

  evaluate:
    foreach: ${experiments}
    do:
      cmd: python -m stages.evaluate experiment=${key} output=data/evaluations/${item.page}/${key}
      deps:
        - data/features/${item.family}
        - data/settings/evaluate@${key}.json
        - data/splits/manifest.json
      outs: ["data/evaluations/${item.page}/${key}"]

  evaluate_sizes:
    cmd: python -m stages.evaluate_sizes
    deps: [data/features/scaled_tfr, data/settings/evaluate_sizes.json, data/splits/manifest.json]
    params: [size_curves]
    outs: [data/evaluations/scaled_tfr/sizes]

  train_model:
    cmd: python -m stages.export_model robust data/models/robust.zip
    deps: [data/features/robust, data/settings/train_model.json]
    outs: [data/models/robust.zip]

  paper:
    foreach: ${pages}
    do:
      cmd: python -m stages.report_page ${item}
      deps: [data/corpus/manifest.json, "data/evaluations/${item}", "data/settings/paper@${item}.json"]
      outs:
        - ${results}/${item}: {cache: false}

  report_segmentation:
    cmd: python -m stages.report_page segmentation
    deps: [data/settings/paper@segmentation.json, data/states]
    outs:
      - ${results}/segmentation: {cache: false}

  report:
    cmd: python -m stages.report
    deps: [data/corpus/manifest.json, data/evaluations, data/settings/report.json, submissions]
    params: [pages]
    outs:
      - ${results}/README.md: {cache: false}
      - ${results}/by_population.png: {cache: false}
      - ${results}/leaderboard.csv: {cache: false}
      - ${results}/leaderboard.png: {cache: false}
      - ${results}/metrics.json: {cache: false}
      - ${results}/scores.csv: {cache: false}

  # Draws a part of the report that another dvc.yaml builds into a bare `dvc repro`.
  also:
    foreach: ${repro_also}
    do:
      cmd: echo See ${results}/${key}/README.md
      deps: ["${results}/${key}"]

metrics:
  - ${results}/metrics.json
plots:
  - ${results}/leaderboard.csv:
      template: bar_horizontal_sorted
      x: headline
      y: experiment
      title: Leaderboard
      x_label: L, or with one population the grouped score
  - ${results}/leaderboard.png
  - ${results}/by_population.png
