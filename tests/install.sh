#!/usr/bin/env bash
# Install from a wheel and from a git URL, each in a new environment outside the checkout and with no index,
# then use the commands there. The git URL gives the last commit, not the working tree.
set -euo pipefail
checkout=$PWD python=$PWD/$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export FIXMAX_OFFLINE=1 FIXMAX_CACHE=$scratch/cache
unset FIXMAX_NETZSCHLEUDER

"$python" -m pip wheel -q -r requirements/base.txt -w "$scratch/dependencies"
"$python" -m pip wheel -q --no-deps --no-build-isolation . -w "$scratch"
cd "$scratch"
for source in "$scratch"/fixmax-*.whl "git+file://$checkout"; do
  rm -rf env out
  "$python" -m venv env
  env/bin/python -m pip install -q --no-index --find-links dependencies "$source"
  env/bin/fixmax reproduce out --quick 2>log || { tail -n 50 log; exit 1; }
  grep "Networks run: Elegans, Polblogs." log
  grep "as the config differs" out/results/quick/report.html >/dev/null # so the reference results came along
  env/bin/fixmax select ns:polblogs --largest-component -k 3 -r 1.02 | grep "upper bound"
done
