about: a path with a placeholder is not sent
steps:
  - run: check
    verdicts: [skipped, skipped, passed]
