about: a request in any dialect of Markdown is tested or named
steps:
  - run: check
    verdicts: [failed, passed, failed, failed, error]
    codes: { lost-closer-before-list.md: [unclosed-block], only-testsetup.md: [untested-block] }
