about: not_exists holds for a missing value, and not for 0
steps:
  - run: check
    verdicts: [passed, failed]
