about: OpenSearch 3 starts twice, and no run waits for a preparation or blames a plugin
cold: true
steps:
  - run: check
    verdicts: [passed]
    never: two jars|cluster\.plugins|Preparing
  - run: check
    verdicts: [passed]
    never: two jars|cluster\.plugins|Preparing
