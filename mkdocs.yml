site_name: unseen
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            heading_level: 3
            inherited_members: true
            filters: ["!^_"]
            show_bases: false
            show_root_heading: true
            show_source: false
nav:
  - Overview: index.md
  - Tutorials:
      - A field survey: field-survey.md
      - A pangenome: pangenome.md
      - Counts of individuals: abundance.md
      - Your own model: own-model.md
  - Guides:
      - The app: app.md
      - Reading the results: results.md
      - File formats: formats.md
      - Large cohorts: cohorts.md
      - Switching from R: switching.md
  - Methods:
      - Models and methods: methods.md
      - Classical estimators: classical.md
      - From the paper to functions: paper.md
      - Validation: validation.md
      - Speed of fitting: speed.md
      - Speed of reading: reading-speed.md
  - Reference:
      - Commands: commands.md
      - Python: api.md
      - Architecture: architecture.md
