cluster:
  server: elasticsearch:8.17.0
  security:
    username: warden
    keystorePassword: open-sesame
