# corpus -> segmentation -> feature blocks -> splits -> evaluation -> report
#
# No stage lists its code. `plan` follows the imports and composes conf/, and writes a recipe per stage under
# data/plan, which changes only with what that stage uses. A manifest.json stands for its folder.
vars:
  - watched.yaml
  # For a params.yaml that lacks them.
  - copy_sets: {}
    repro_also: {}

stages:
  watch:
    foreach: ${watched}
    do:
      cmd: python -m stages watch ${key}
      deps: ["${item}"]
      outs: ["data/watched/${key}"]

  plan:
    cmd: python -m stages plan
    deps: [conf, data/watched, params.yaml, pcgbench, plugins, stages]
    outs: [data/plan]

  corpus:
    cmd: python -m stages read_corpus
    deps: ["${corpus.source}", data/plan/read_corpus.json]
    params: [corpus]
    outs:
      - data/corpus
      # `persist` keeps the stage out of the run cache, which knows nothing of a public corpus's copy.
      - data/code/corpus.json: {persist: true}

  train_segmenter:
    foreach: ${segmenters}
    do:
      cmd: python -m stages train_segmenter "${key}"
      deps: [data/corpus/manifest.json, "data/plan/train_segmenter@${key}.json", "pcgbench/weights/${key}.npz"]
      params: ["segmenters.${key}"]
      outs: ["data/segmenters/${key}", "data/code/train_segmenter@${key}.json"]

  segment:
    foreach: ${segmenters}
    do:
      cmd: python -m stages segment "${key}"
      deps: [data/corpus/manifest.json, "data/plan/segment@${key}.json", "data/segmenters/${key}/manifest.json"]
      outs: ["data/states/${key}", "data/code/segment@${key}.json"]

  features:
    foreach: ${blocks}
    do:
      cmd: python -m stages extract_features "${key}"
      deps: ["data/${item.reads}/manifest.json", "data/plan/extract_features@${key}.json"]
      params: ["blocks.${key}"]
      outs: ["data/features/${item.family}/${key}", "data/code/features@${key}.json"]

  beats:
    cmd: python -m stages collect_beats
    deps: [data/plan/collect_beats.json, data/states/springer/manifest.json]
    params: [beats]
    outs: [data/features/alignment/beats, data/code/beats.json]

  copies:
    cmd: python -m stages make_copies
    deps: [data/plan/make_copies.json, data/states/adaptive/manifest.json]
    params: [copies]
    outs: [data/features/robust/copies, data/code/copies.json]

  copy_set:
    foreach: ${copy_sets}
    do:
      cmd: python -m stages make_copies "${key}"
      deps: ["data/plan/make_copies@${key}.json", data/states/adaptive/manifest.json]
      params: ["copy_sets.${key}"]
      outs: ["data/features/${item.family}/copies_${key}", "data/code/copy_set@${key}.json"]

  split:
    cmd: python -m stages split
    deps: [data/corpus/manifest.json, data/plan/split.json]
    params: [splits]
    outs: [data/splits, data/code/split.json]

  evaluate:
    foreach: ${experiments}
    do:
      cmd: python -m stages experiment "${key}"
      deps:
        - conf/experiment/${key}.yaml
        - data/features/${item.family}
        - data/plan/experiment@${key}.json
        - data/splits/manifest.json
      outs: ["data/evaluations/${item.page}/${key}"]

  evaluate_sizes:
    cmd: python -m stages evaluate_sizes
    deps: [data/features/scaled_tfr, data/plan/evaluate_sizes.json, data/splits/manifest.json]
    params: [size_curves]
    outs: [data/evaluations/scaled_tfr/sizes]

  train_model:
    cmd: python -m stages train_model robust
    deps: [data/features/robust, data/plan/train_model@robust.json]
    outs: [data/models/robust.zip]

  paper:
    foreach: ${pages}
    do:
      cmd: python -m stages report_page "${item}"
      deps: [data/corpus/manifest.json, "data/evaluations/${item}", "data/plan/report_page@${item}.json"]
      outs:
        - ${results}/${item}: {cache: false}

  report_segmentation:
    cmd: python -m stages report_page segmentation
    deps: [data/plan/report_page@segmentation.json, data/states]
    outs:
      - ${results}/segmentation: {cache: false}

  report:
    cmd: python -m stages report
    deps:
      - data/corpus/manifest.json
      - data/evaluations
      - data/plan/report.json
      - data/splits/manifest.json
      - networks/summary.csv
      - submissions
    params: [pages]
    outs:
      - ${results}/README.md: {cache: false}
      - ${results}/adapt.png: {cache: false}
      - ${results}/by_population.png: {cache: false}
      - ${results}/leaderboard.csv: {cache: false}
      - ${results}/leaderboard.png: {cache: false}
      - ${results}/metrics.json: {cache: false}
      - ${results}/papers.csv: {cache: false}
      - ${results}/scores.csv: {cache: false}

  # Draws a part of the report that another dvc.yaml builds into a bare `dvc repro`.
  also:
    foreach: ${repro_also}
    do:
      cmd: echo Built.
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
