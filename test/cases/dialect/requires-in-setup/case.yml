about: a named setup may open with requires
steps:
  - run: check
    verdicts: [passed]
