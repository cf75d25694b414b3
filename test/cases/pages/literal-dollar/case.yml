about: a dollar that is no reference is text
steps:
  - run: check
    verdicts: [passed, passed, passed]
