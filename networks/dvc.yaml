# The methods that need PyTorch: `make networks`, or `dvc repro networks/dvc.yaml` and then the reports.
vars:
  - ../params.yaml
  # For a params.yaml that lacks them.
  - corpora: {}
    networks: {experiments: {}}

stages:
  # These two keep the blocks that are up to date.
  features:
    wdir: ..
    cmd: python -m stages.networks_features main
    deps: [data/corpus/manifest.json, params.yaml, pcgbench, plugins, stages]
    outs:
      - data/networks/features/main: {persist: true}

  further_features:
    foreach: ${corpora}
    do:
      wdir: ..
      cmd: python -m stages.networks_features ${key}
      deps: ["data/corpora/${key}/corpus/manifest.json", params.yaml, pcgbench, plugins, stages]
      outs:
        - data/networks/features/${key}: {persist: true}

  settings:
    wdir: ..
    cmd: python -m stages.networks_settings
    deps: [conf, data/networks/features, data/splits/manifest.json, params.yaml, pcgbench, plugins, stages]
    outs: [data/networks/settings]

  evaluate:
    foreach: ${networks.experiments}
    do:
      wdir: ..
      cmd: python -m stages.networks_evaluate ${key}
      deps: ["data/networks/settings/${key}.json"]
      outs: ["data/networks/runs/${key}"]

  # submissions/ is no output, as the report would then depend on PyTorch. So DVC does not miss a
  # deleted folder, and `make networks` forces this stage.
  file:
    foreach: ${networks.experiments}
    do:
      wdir: ..
      cmd: python -m stages.networks_file ${key}
      deps: ["data/networks/runs/${key}"]
