about: a table that matches only loosely is a doubt
steps:
  - run: check
    codes: { page.md: [loose-table], pipe.md: [loose-table] }
