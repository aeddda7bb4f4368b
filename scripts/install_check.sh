#!/bin/sh
# Install from a built wheel, and from the git URL of the last commit. Verify them outside the tree.
set -eu
tree=$(pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

verify() {
    env/bin/weldbench verify --no-cache --jobs 2 >verify.log || {
        cat verify.log
        exit 1
    }
    echo "$1: $(tail -n 1 verify.log)"
}

"$PYTHON" -m build --outdir "$scratch/dist" "$tree" >"$scratch/build.log" 2>&1 || {
    cat "$scratch/build.log"
    exit 1
}
cd "$scratch"
"$PYTHON" -m venv env
env/bin/pip install --quiet dist/*.whl
verify "the wheel"

# The example project passes on that install, and fails once its formula is 5 % lower.
env/bin/pip install --quiet pytest
cp -r "$tree/examples/project" project
cd project
../env/bin/pytest --quiet --weldbench-no-cache
sed -i 's/return /return 0.95 * /' formula.py
../env/bin/pytest --quiet --weldbench-no-cache | grep -m 1 "it is unconservative"
cd ..

# The git URL needs no second verification if it installs the same files and requirements.
env/bin/pip install --quiet --no-deps --no-compile --target from-wheel dist/*.whl
env/bin/pip install --quiet --no-deps --no-compile --target from-git "git+file://$tree"
if diff -rq -x direct_url.json -x RECORD from-wheel from-git; then
    echo "the git URL: the same files as the wheel"
else
    "$PYTHON" -m venv --clear env
    env/bin/pip install --quiet "git+file://$tree"
    verify "the git URL"
fi
