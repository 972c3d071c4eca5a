# Fuzzes every night on both engines, going on from the corpus of the night before.
name: fuzz

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      seconds:
        description: How long to fuzz
        default: "7200"

permissions:
  contents: read

concurrency: fuzz

jobs:
  fuzz:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 330
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends make
      - uses: actions/checkout@v4
      - uses: actions/cache/restore@v4
        with:
          path: build/fuzz/work/corpus
          key: fuzz-corpus-${{ github.run_id }}
          restore-keys: fuzz-corpus-
      - run: make deps fuzz
        env:
          FUZZ_SECONDS: ${{ inputs.seconds || 7200 }}
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: build/fuzz/work/corpus
          key: fuzz-corpus-${{ github.run_id }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: failures
          path: |
            build/fuzz/work/failures
            build/fuzz/work/log.tsv
