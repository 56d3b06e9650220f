site_name: onefifth
strict: true
exclude_docs: "*.py*"
validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
theme:
  name: readthedocs
  highlightjs: false
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight
  - toc:  # anchors as on GitHub, where λ stays
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [docs/signatures.py]
            heading_level: 3
            show_source: false
            show_bases: false
            show_root_toc_entry: false
            merge_init_into_class: true
            separate_signature: true
            docstring_section_style: list
            filters: ["!^_"]
nav:
  - index.md
  - running.md
  - algorithms.md
  - generations.md
  - your-own-rule.md
  - your-own-problem.md
  - comparisons.md
  - studies.md
  - theory.md
  - control.md
  - reproduction.md
  - reference.md
  - formats.md
  - performance.md
  - architecture.md
