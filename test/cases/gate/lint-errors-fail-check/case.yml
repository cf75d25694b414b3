about: a lint rule that is an error fails check
steps:
  - run: check
    exit: 1
    codes: { pond.adoc: [unconverted, untested-block] }
