about: a result that is not JSON is a doubt
steps:
  - run: check
    verdicts: [passed, passed, passed]
    codes: { bare-key.adoc: [lenient-result], bare-word.adoc: [lenient-result], single-quotes.adoc: [lenient-result] }
