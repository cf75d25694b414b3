about: a book is followed across its files, or the include is named
steps:
  - run: check ch2.adoc ch3.adoc result.adoc
    verdicts: [passed, passed, failed]
  - run: show ch3.adoc
    says: PUT /birds
  - run: check ch4.adoc
    codes: { ch4.adoc: [unfollowed-include] }
