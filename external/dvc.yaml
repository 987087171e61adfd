# The study across corpora: `make external`, or `dvc repro external/dvc.yaml`.
# Every further corpus has artifacts of its own, under data/corpora.
vars:
  - ../params.yaml
  - corpora: {}

stages:
  corpus:
    foreach: ${corpora}
    do:
      wdir: ..
      cmd: python -m stages.read_corpus ${key}
      deps: ["${item.source}", "data/recipes/corpus@${key}.json"]
      outs: ["data/corpora/${key}/corpus", "data/corpora/${key}/code.json"]

  # One stage, to spare a start-up per block. It keeps those of its artifacts that are up to date.
  measure:
    foreach: ${corpora}
    do:
      wdir: ..
      cmd: python -m stages.measure ${key}
      deps:
        - data/corpora/${key}/corpus/manifest.json
        - data/segmenters
        - data/settings/measure@${key}.json
      outs:
        - data/corpora/${key}/measured: {persist: true}

  transfer_settings:
    wdir: ..
    cmd: python -m stages.transfer_settings
    deps: [data/corpora, data/features, data/settings, params.yaml, pcgbench, plugins, stages]
    outs: [data/transfer_settings]

  transfer:
    foreach: ${external}
    do:
      wdir: ..
      cmd: python -m stages.evaluate experiment=${item} protocol=transfer output=data/transfer/${item}
      deps: ["data/transfer_settings/transfer@${item}.json"]
      outs: ["data/transfer/${item}"]

  report_transfer:
    wdir: ..
    cmd: python -m stages.report_transfer
    deps: [data/transfer, data/transfer_settings/report_transfer.json, submissions]
    outs:
      - ${results}/transfer: {cache: false}

  train_murmur:
    wdir: ..
    cmd: python -m stages.export_model murmur data/models/murmur.zip
    deps: [data/transfer_settings/train_murmur.json]
    outs: [data/models/murmur.zip]

  report_murmur:
    wdir: ..
    cmd: python -m stages.report_murmur
    deps: [data/transfer, data/transfer_settings/report_murmur.json]
    outs:
      - ${results}/murmur: {cache: false}
