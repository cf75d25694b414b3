about: a setting, a field type and a query of an absent plugin are put down to that plugin
steps:
  - run: check
    causes: [feature, feature, feature]
    says: "3 need opensearch-knn: set cluster.distribution: full"
    never: add .*catch
