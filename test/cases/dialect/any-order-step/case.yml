about: matches_in_any_order wants the same items, each as often
steps:
  - run: check
    verdicts: [passed, failed]
