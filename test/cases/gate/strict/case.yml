about: a doubt fails its test only in a strict run
steps:
  - run: check
    exit: 0
    report: { tests.0.doubts: [hidden-failure], tests.0.proof: status }
  - run: check --strict
    exit: 1
    verdicts: [failed]
    says: check page.md:1 --strict
