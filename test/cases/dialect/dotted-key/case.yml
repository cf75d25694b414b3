about: a dot after two backslashes is a part of its key
steps:
  - run: check
    verdicts: [passed]
