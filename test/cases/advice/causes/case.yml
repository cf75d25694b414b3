about: a misspelt name, data from elsewhere, an absent plugin, what follows from it and a wrong value are told apart
steps:
  - run: check
    exit: 1
    causes: [page, data, feature, follows, page]
    says: ['Did you mean "garden-birds"', "2 need analysis-icu: list each in cluster.plugins"]
    never: add .*catch
