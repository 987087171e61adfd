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
      cmd: python -m stages read_corpus "${key}"
      deps: ["${item.source}", "data/plan/read_corpus@${key}.json"]
      params: ["corpora.${key}"]
      outs:
        - data/corpora/${key}/corpus
        - data/code/corpus@${key}.json: {persist: true}

  # One stage, to spare a start-up per block. It keeps those of its artifacts that are up to date.
  measure:
    foreach: ${corpora}
    do:
      wdir: ..
      cmd: python -m stages measure "${key}"
      deps: ["data/corpora/${key}/corpus/manifest.json", "data/plan/measure@${key}.json", data/segmenters]
      outs:
        - data/corpora/${key}/measured: {persist: true}
        - data/code/measure@${key}: {persist: true}

  transfer:
    foreach: ${external}
    do:
      wdir: ..
      cmd: python -m stages transfer "${item}"
      deps: ["conf/experiment/${item}.yaml", data/corpora, data/features, "data/plan/transfer@${item}.json"]
      params: [transfer]
      outs: ["data/transfer/${item}"]

  report_transfer:
    wdir: ..
    cmd: python -m stages report_transfer
    deps:
      - data/corpora
      - data/corpus/manifest.json
      - data/plan/report_transfer.json
      - data/transfer
      - networks/summary.csv
      - submissions
    outs:
      - ${results}/transfer: {cache: false}

  train_murmur:
    wdir: ..
    cmd: python -m stages train_model murmur
    deps: [data/corpora, data/features, data/plan/train_model@murmur.json]
    outs: [data/models/murmur.zip]

  report_murmur:
    wdir: ..
    cmd: python -m stages report_murmur
    deps: [data/corpora, data/features, data/plan/report_murmur.json, data/transfer]
    outs:
      - ${results}/murmur: {cache: false}
