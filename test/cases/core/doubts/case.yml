about: a pass that proves little has a doubt
steps:
  - run: check
    exit: 0
    codes:
      {
        bulk.md: [hidden-failure],
        search.md: [refused-search],
        together.md: [refused-search, refused-search],
        sound.md: [],
      }
