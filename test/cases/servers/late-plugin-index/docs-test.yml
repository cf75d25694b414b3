cluster:
  server: opensearch:2.19.6
  provider: local
  plugins:
    - org.opensearch.plugin:opensearch-job-scheduler:2.19.6.0
    - org.opensearch.plugin:opensearch-ml-plugin:2.19.6.0
  # By default docs-test turns off the job that makes the index.
  settings: { plugins.ml_commons.sync_up_job_interval_in_seconds: 3 }
