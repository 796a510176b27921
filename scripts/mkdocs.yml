# The manual as a site with search. `.ci/manual` builds it.
site_name: sni-hazard
docs_dir: ../docs
site_dir: ../build/manual
strict: true

theme:
  name: material
  font: false # they would come from the network
  palette: { primary: blue grey }
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

extra:
  generator: false
  # Search needs this when the site is opened as files, with no server.
  polyfills: [assets/iframe-worker.js]

validation:
  nav: { omitted_files: warn }
  links: { anchors: warn, unrecognized_links: warn, absolute_links: warn }

markdown_extensions: [tables, pymdownx.superfences, pymdownx.highlight, toc: { permalink: true }]

hooks: [manual_hooks.py]

plugins:
  - offline
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.., ../maps]
          options:
            heading_level: 3
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            separate_signature: true
            filters: ["!^_"]
            docstring_options: { returns_named_value: false, returns_multiple_items: false }

nav:
  - Start: index.md
  - Guides:
      - guides/tutorial.md
      - guides/official-values.md
      - guides/bore-log.md
      - guides/site-list.md
      - guides/existing-buildings.md
      - guides/etabs-check.md
      - guides/map-2002.md
  - Panduan:
      - panduan/index.md
      - panduan/tutorial.md
      - panduan/official-values.md
      - panduan/bore-log.md
      - panduan/site-list.md
      - panduan/existing-buildings.md
      - panduan/etabs-check.md
      - panduan/map-2002.md
  - Reference:
      - lookup.md
      - official.md
      - viewer.md
      - positions.md
      - places.md
      - soil.md
      - exports.md
      - batch.md
      - existing.md
      - files.md
      - building.md
      - checks.md
      - etabs.md
      - worked-example.md
      - records.md
      - dynamics.md
      - standard.md
      - terms.md
  - Maps:
      - maps.md
      - map-2019.md
      - map-2012.md
      - layers.md
      - maps-tab.md
      - own-maps.md
      - digitising.md
      - faults.md
  - Programs:
      - reference.md
      - api.md
      - deployment.md
      - pack-format.md
      - development.md
  - accuracy.md
  - upgrading.md
