name: docs-test
description: Proves the examples in API docs against a real Elasticsearch, OpenSearch or other HTTP server
branding:
  icon: check-circle
  color: green

inputs:
  paths:
    description: Folders or pages to check, one to a line. By default, all the docs.
  config:
    description: The configuration. By default, the nearest docs-test.yml.
  changed:
    description: true to run only what a change affects, false to run everything, auto for true on pull requests.
    default: auto
  base:
    description: What to compare with. By default, the branch that the pull request is for.
  known-failures:
    description: A file of failures that do not fail the gate.
  shard:
    description: I/N, to run the Ith of N even parts.
  server:
    description: PRODUCT:VERSION to start, such as opensearch:2.19.6.
  provider:
    description: container or local.
  url:
    description: A running cluster or service to use instead of starting one.
  reporters:
    description: NAME or NAME=FILE, one to a line.
    default: |
      pretty
      github
  merge:
    description: A folder of the JSON reports of shards, to join instead of running tests.

# Inputs reach the shell only as variables, so none of them can become code.
runs:
  using: composite
  steps:
    # Setting up Node changes it for the later steps of the job too, so one that is new enough is left alone.
    - name: Look for Node
      id: node
      shell: bash
      run: |
        version=$(node --version 2>/dev/null || true)
        printf 'v20.18.1\n%s\n' "$version" | sort -C -V || echo "missing=true" >>"$GITHUB_OUTPUT"

    - name: Set up Node
      if: steps.node.outputs.missing == 'true'
      uses: actions/setup-node@v7
      with:
        node-version: 24
        package-manager-cache: false

    - name: Build docs-test
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/set-up.mjs"

    - name: Restore the server
      id: restore
      if: inputs.merge == '' && inputs.url == ''
      uses: actions/cache/restore@v6
      with:
        path: ${{ runner.temp }}/docs-test-cache
        key: docs-test-${{ runner.os }}-${{ runner.arch }}-${{ inputs.server }}-${{ hashFiles('**/docs-test.yml') }}
        restore-keys: docs-test-${{ runner.os }}-${{ runner.arch }}-${{ inputs.server }}-

    - name: Run docs-test
      id: run
      shell: bash
      env:
        DOCS_TEST_CACHE: ${{ runner.temp }}/docs-test-cache
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_CHANGED: ${{ inputs.changed }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_KNOWN_FAILURES: ${{ inputs.known-failures }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_SERVER: ${{ inputs.server }}
        INPUT_PROVIDER: ${{ inputs.provider }}
        INPUT_URL: ${{ inputs.url }}
        INPUT_REPORTERS: ${{ inputs.reporters }}
        INPUT_MERGE: ${{ inputs.merge }}
      run: |
        flag() { if [ -n "$2" ]; then words+=("--$1=$2"); fi; }
        file() { case $1 in "") ;; -*) words+=("./$1") ;; *) words+=("$1") ;; esac; }
        if [ -n "$INPUT_MERGE" ]; then
          words=(merge-reports)
          for report in "$INPUT_MERGE"/*.json; do file "$report"; done
        else
          words=(check)
          while read -r path; do file "$path"; done <<<"$INPUT_PATHS"
          case $INPUT_CHANGED in
            true) words+=("--changed=$INPUT_BASE") ;;
            auto) if [ -n "$GITHUB_BASE_REF" ]; then words+=("--changed=$INPUT_BASE"); fi ;;
            false) ;;
            *) echo "::error::The input changed must be auto, true or false."; exit 2 ;;
          esac
          flag known-failures "$INPUT_KNOWN_FAILURES"
          flag shard "$INPUT_SHARD"
          flag server "$INPUT_SERVER"
          flag provider "$INPUT_PROVIDER"
          flag url "$INPUT_URL"
        fi
        flag config "$INPUT_CONFIG"
        while read -r reporter; do flag reporter "$reporter"; done <<<"$INPUT_REPORTERS"
        status=0
        node "$GITHUB_ACTION_PATH/dist/bin/docs-test.js" "${words[@]}" || status=$?
        # A cache entry cannot be replaced, so one is saved only when it holds a server.
        if [ "$status" -le 1 ] && compgen -G "$DOCS_TEST_CACHE/servers*" >/dev/null; then
          echo "downloaded=true" >>"$GITHUB_OUTPUT"
        fi
        exit "$status"

    # actions/cache would save only after a job that passed.
    - name: Save the server
      if: ${{ !cancelled() && steps.run.outputs.downloaded == 'true' && steps.restore.outputs.cache-primary-key && steps.restore.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v6
      with:
        path: ${{ runner.temp }}/docs-test-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}
