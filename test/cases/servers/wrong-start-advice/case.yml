about: a server that is up and wants a password is not said to lack memory
cold: true
steps:
  - run: check
    exit: 3
    says: "asks for a password.*cluster\\.security: true"
    never: ran out of memory|sysctl
