about: each clause of a search of no shard is put to the proof, and so is the query of a delete
steps:
  - run: check
    exit: 0
    codes: { by-query.md: [refused-search], clause.md: [refused-search] }
