about: --update writes only the content, whatever the markup around it
steps:
  - copy: { myst.md.before: myst.md, hugo.md.before: hugo.md, raw.md.before: raw.md, cell.adoc.before: cell.adoc }
  - run: check --update
    unchanged: [myst.md, hugo.md, raw.md, cell.adoc]
