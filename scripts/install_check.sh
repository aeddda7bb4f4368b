#!/bin/sh
# Install from a built wheel, and from the git URL of the last commit. Verify each outside the tree.
set -eu
tree=$(pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$PYTHON" -m build --outdir "$scratch/dist" "$tree" >"$scratch/build.log" 2>&1 || {
    cat "$scratch/build.log"
    exit 1
}
cd "$scratch"
for source in "$scratch"/dist/*.whl "git+file://$tree"; do
    "$PYTHON" -m venv --clear env
    env/bin/pip install --quiet "$source"
    env/bin/weldbench verify --no-cache --jobs 2 >verify.log || {
        cat verify.log
        exit 1
    }
    echo "$source: $(tail -n 1 verify.log)"
done

# The example project passes on that install, and fails once its formula is 5 % lower.
env/bin/pip install --quiet --force-reinstall --no-deps dist/*.whl
env/bin/pip install --quiet pytest
cp -r "$tree/examples/project" project
cd project
../env/bin/pytest --quiet --weldbench-no-cache
sed -i 's/return /return 0.95 * /' formula.py
../env/bin/pytest --quiet --weldbench-no-cache | grep -m 1 "it is unconservative"
