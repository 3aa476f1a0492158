name: Snapshots

on: [push, pull_request]

permissions:
  contents: read

jobs:
  snapshots:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/scanlua
          key: scanlua-@VERSION@-${{ runner.os }}-${{ runner.arch }}
      # The version that made the snapshots: another may draw other pixels.
      - if: steps.cache.outputs.cache-hit != 'true'
        name: Install scanlua
        env:
          # Set this repository variable to the address of a Git repository that holds scanlua's source.
          SCANLUA_GIT: ${{ vars.SCANLUA_GIT }}
          # Once that repository has moved on to another version, set this to a commit of the one below.
          SCANLUA_REV: ${{ vars.SCANLUA_REV }}
        run: |
          cargo install --locked --git "${SCANLUA_GIT:?set this repository variable to a Git URL of scanlua}" \
            ${SCANLUA_REV:+--rev "$SCANLUA_REV"} scanlua --version @VERSION@
      - run: scanlua test
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: scanlua-report
          path: scanlua-report.html
