about: a list of endpoints is not sent
steps:
  - run: check
    verdicts: [skipped, skipped, passed]
