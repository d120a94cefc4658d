name: Reproduce the paper
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
jobs:
  paper:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # With strict, a network that cannot be downloaded fails the job. Without it, the run would go on with the others.
      - name: Run all four networks and check them against the reference
        run: make check-reference ARGS="--config strict=True"
      # The report is needed most when the check fails.
      - name: Keep the report
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report
          path: |
            results/paper/report.html
            results/paper/verdict.txt
            results/paper/provenance.json
            results/paper/figures
            results/paper/tables
            results/paper/logs
            .snakemake/log
          include-hidden-files: true # for Snakemake's log
          if-no-files-found: error
