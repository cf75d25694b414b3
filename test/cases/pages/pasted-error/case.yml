about: an error as a reader gets it has no stack trace
steps:
  - run: check
    verdicts: [passed]
