about: a rule of dashes inside a listing is content
steps:
  - run: list
    exit: 0
    says: ponds.adoc:11
