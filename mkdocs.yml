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
  - How do I start?:
      - The app: app.md
      - A field survey: field-survey.md
      - A pangenome: pangenome.md
      - Counts of individuals: abundance.md
      - New ground: ground.md
      - Trees and ranks: trees.md
      - From R: switching.md
  - Will it read my data?:
      - File formats: formats.md
      - Large cohorts: cohorts.md
      - Speed: speed.md
  - Can I trust the answer?:
      - Reading the results: results.md
      - Validation: validation.md
  - How is it calculated?:
      - Methods: methods.md
      - Classical estimators: classical.md
      - The paper's models: paper.md
  - What can I call?:
      - Commands: commands.md
      - Python: api.md
  - How is it built?:
      - Architecture: architecture.md
