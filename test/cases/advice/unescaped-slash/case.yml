about: a substitution that a slash ends too early says how to write one
steps:
  - run: check
    exit: 1
    says: Write \\/ for a slash
