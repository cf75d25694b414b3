about: a request in a capture is a test
steps:
  - run: check
    verdicts: [passed, failed]
