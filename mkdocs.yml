# The manual as a site: `make docs`. It loads nothing from any other host.
site_name: chainsim
site_description: Simulate supply chains that run on trade credit.
site_dir: build/site
strict: true
use_directory_urls: false  # so that its pages also open straight from the folder

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

exclude_docs: |
  /*.py
  __pycache__/

hooks: [docs/site_hooks.py]
extra_css: [site.css]

theme:
  name: readthedocs
  highlightjs: false  # that comes from a CDN; Pygments colours the code in the build instead
  navigation_depth: 2

markdown_extensions:
  - codehilite: { guess_lang: false, noclasses: true }
  - sane_lists
  - toc: { permalink: "#" }

nav:
  - Start here: index.md
  - Tutorials:
      - Teach a class: tutorial-class.md
      - Run a scenario: tutorial-scenarios.md
      - Forecast your cash: tutorial-analyst.md
  - Guides:
      - workbench.md
      - animate.md
      - report.md
      - policies.md
      - experiments.md
      - networks.md
      - negotiation.md
      - forecasts.md
  - Reference:
      - glossary.md
      - reference.md
      - scenario-file.md
      - files.md
      - outputs.md
      - python.md
  - Background:
      - model.md
      - studies.md
      - paper.md
      - benchmarks.md
  - Project:
      - README: repository/README.md
      - repository/CONTRIBUTING.md
      - architecture.md
