about: a syslog priority in a string is no callout
steps:
  - run: check
    verdicts: [failed, passed]
