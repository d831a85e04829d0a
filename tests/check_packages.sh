#!/usr/bin/env bash
# Install the sdist, a wheel built from it, and the git URL into clean environments outside the
# checkout, and run a sweep with each. Arguments are the Pythons to try; by default, all on PATH.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

pythons=("$@")
if [ $# = 0 ]; then
  for name in python3.{11..19}; do
    if "$name" -c "" 2>/dev/null; then pythons+=("$name"); fi
  done
fi

"${pythons[0]}" -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --sdist --outdir dist "$root" >/dev/null
printf 'max\n 4 a + 5 b\nst\n labour: 3 a + 2 b <= 28\n a + 4 b <= 27\ngen\n a b\nend\n' >plan.lp

for python in "${pythons[@]}"; do
  for source in sdist wheel git; do
    rm -rf env wheels
    "$python" -m venv env
    case $source in
      sdist) env/bin/pip install --quiet --no-cache-dir dist/*.tar.gz ;;
      wheel) env/bin/pip wheel --quiet --no-cache-dir --no-deps -w wheels dist/*.tar.gz
             env/bin/pip install --quiet wheels/*.whl ;;
      git) env/bin/pip install --quiet "git+file://$root" ;;
    esac
    env/bin/gomory sweep plan.lp --vary labour=22:31 --quiet | grep -x 28,optimal,49,6,5 >/dev/null
    env/bin/python "$root/examples/demo.py" | grep '1,000,000 optimal' >/dev/null
    echo "$(env/bin/python -V), $source: $(env/bin/gomory --version)"
  done
done
