about: an index that a page defines again starts afresh, so the new definition is checked
steps:
  - run: check
    verdicts: [passed, passed, passed, failed]
    causes: [page]
    says: keywrod
    never: already exists
