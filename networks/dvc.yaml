# The methods that need PyTorch: `make networks`, or `dvc repro networks/dvc.yaml`.
vars:
  - ../params.yaml
  # For a params.yaml that lacks them.
  - corpora: {}
    networks: {experiments: {}}

stages:
  # These two keep the blocks that are up to date.
  features:
    wdir: ..
    cmd: python -m stages network_features main
    deps: [data/corpus/manifest.json, data/plan/network_features@main.json]
    outs:
      - data/networks/features/main: {persist: true}
      - data/code/networks@main: {persist: true}

  further_features:
    foreach: ${corpora}
    do:
      wdir: ..
      cmd: python -m stages network_features "${key}"
      deps: ["data/corpora/${key}/corpus/manifest.json", "data/plan/network_features@${key}.json"]
      outs:
        - data/networks/features/${key}: {persist: true}
        - data/code/networks@${key}: {persist: true}

  evaluate:
    foreach: ${networks.experiments}
    do:
      wdir: ..
      cmd: python -m stages network "${key}"
      deps:
        - conf/experiment/${key}.yaml
        - data/features
        - data/networks/features
        - data/plan/network@${key}.json
        - data/splits/manifest.json
      outs: ["data/networks/runs/${key}"]

  # It also writes networks/summary.csv. That is committed and no output, or `dvc repro` would need PyTorch.
  report_networks:
    wdir: ..
    cmd: python -m stages report_networks
    deps: [data/evaluations, data/networks/runs, data/plan/report_networks.json, data/transfer]
    outs:
      - ${results}/networks: {cache: false}
