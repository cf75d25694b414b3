about: what a test stores through a plugin is gone before the next test
steps:
  # In the second round, a group that was left would refuse the first page and let the second pass.
  - run: check --jobs 1 --repeat 2
    verdicts: [passed, failed]
    report: { tests.1.flaky: null }
    never: Replacing
