about: resource ids and the attributes of antora.yml are resolved
steps:
  - run: check
    verdicts: [passed, passed, passed, passed]
