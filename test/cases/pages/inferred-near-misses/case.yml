about: a misspelt method and a table are not passed over
steps:
  - run: check
    codes: { method.md: [untested-block], table.md: [unread-result] }
    report: { untested.0.page: method.md, untested.1.line: 7 }
