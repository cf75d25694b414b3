about: sound requests pass, as people write them
steps:
  - run: check
    verdicts: [passed, passed, passed, passed, passed, passed, passed, passed, passed]
