about: a passthrough block under a chapter's title is no false alarm
steps:
  - run: lint
    codes: { page.asciidoc: [] }
