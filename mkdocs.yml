site_name: pcgbench
site_description: A benchmark and classifier for heart-sound recordings. Research software, not a medical device.
copyright: Research software, not a medical device.
strict: true
use_directory_urls: false    # so that site/ can be read without a server
hooks: [docs/hooks.py]
extra_css: [docs/site.css]
watch: [README.md, CONTRIBUTING.md, pcgbench, results]
validation: {omitted_files: warn, anchors: warn, unrecognized_links: warn, absolute_links: warn}

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.tabs]

# Paths are from the top of the repository, as docs/hooks.py lays the site out. It also adds the results.
nav:
  - Home: README.md
  - Tutorial: docs/tutorial.md
  - How to:
      - Install and upgrade: docs/install.md
      - Classify recordings: docs/predict.md
      - Use a corpus: docs/corpora.md
      - Run the pipeline: docs/pipeline.md
      - Sweep, compare and serve: docs/sweeps.md
      - Add your own method: docs/extending.md
  - Reference:
      - Commands: docs/reference/commands.md
      - Python: docs/reference/python.md
      - Input formats: docs/inputs.md
      - Model card: docs/model-card.md
      - The five papers: docs/methods.md
      - Segmentation: docs/segmentation.md
      - Performance: docs/performance.md
      - The data folder: data/README.md
  - Project:
      - Release notes: docs/releases.md
      - Contributing: CONTRIBUTING.md
      - Architecture: docs/architecture.md

markdown_extensions:
  - attr_list
  - mkdocs-click
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
