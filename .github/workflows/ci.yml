name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    # These runners lack the vendors' sample files, so the tests that read those skip.
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11" }
          - { os: ubuntu-24.04-arm, python: "3.13" }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          # The last is the default. .ci/run uses the newest for the core's tests and the verdict.
          python-version: |
            3.15
            ${{ matrix.python }}
      - run: pipx install uv
      - name: Fetch the pinned IBovespa and SSEC, for the headline test and notebooks 04 and 05
        run: make data PRICES=pinned
      - name: Check everything, offline
        run: bash .ci/run
        env:
          STRICT: "1"
