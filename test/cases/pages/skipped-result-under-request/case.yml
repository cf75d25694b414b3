about: a request that is marked as a result is named
steps:
  - run: check
    codes: { page.md: [untested-block] }
