about: a comment after a URL is not sent
steps:
  - run: check
    verdicts: [passed, passed, passed]
