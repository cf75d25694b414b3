about: an index that a plugin makes by itself changes no verdict
steps:
  - run: check
    verdicts: [passed]
