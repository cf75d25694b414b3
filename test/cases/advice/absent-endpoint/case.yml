about: an endpoint of an absent module is named, and satisfies no catch
steps:
  - run: check
    verdicts: [failed, failed]
    causes: [feature, feature]
    says: module reindex
    never: add .*catch
