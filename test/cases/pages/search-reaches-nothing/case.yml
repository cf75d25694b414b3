about: a search of no shard or of no document is put to the proof
steps:
  - run: check
    codes:
      script.md: [refused-search]
      query.md: [refused-search]
      analyzer.md: [refused-search]
      unrefreshed.md: [unrefreshed-search]
    quiet: sound.md
