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
