about: a failure inside a 200 is a doubt, unless a result shows it
steps:
  - run: check
    codes: { bulk.md: [hidden-failure], msearch.md: [hidden-failure], setup-bulk.md: [hidden-failure] }
    quiet: shown.md
