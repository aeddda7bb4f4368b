# weldbench is not on PyPI. Set the repository variable WELDBENCH_URL to the git URL of your
# copy, with a commit after an @, so that an upgrade is a change that you review.
name: verify
on: [push, pull_request]
jobs:
  verify:
    runs-on: ubuntu-latest
    env:
      WELDBENCH_STORE: .weldbench/results.sqlite
      NUMBA_CACHE_DIR: ${{ github.workspace }}/.weldbench/compiled
      WELDBENCH_URL: ${{ vars.WELDBENCH_URL }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install gmsh's libraries, for the 2D solid models
        run: sudo apt-get update && sudo apt-get install -y libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1
      - run: pip install pytest "git+$WELDBENCH_URL"
      - name: Reuse earlier solves and compiled code
        uses: actions/cache@v5
        with:
          path: .weldbench
          key: weldbench-${{ github.run_id }}
          restore-keys: weldbench-
      - run: pytest --weldbench-strict
      - if: always()
        run: weldbench verify design.weldbench.toml --strict --out report
      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: report
          path: report
