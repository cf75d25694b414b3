about: a result is not paired past a request that is no test
steps:
  - run: check
    codes: { page.adoc: [untested-block] }
    report: { tests.0.proof: status }
