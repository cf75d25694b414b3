about: raw tags are not sent
steps:
  - run: check
    verdicts: [passed, failed]
