about: OpenSearch gives a warning each time, in any order
steps:
  - run: check --repeat 2
    verdicts: [failed, failed, passed]
    never: flaky
