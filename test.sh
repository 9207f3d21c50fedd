#!/usr/bin/env bash
# Sets up .venv and what the browser tests need, then runs the tests. Arguments go to pytest.
# With --quick first, it leaves out the browser and the tests marked slow, and uses every core.
set -euo pipefail
cd "$(dirname "$0")"

[ -x .venv/bin/python ] || python3 -m venv .venv

if [ "${1:-}" = --quick ]; then
    .venv/bin/python -c "import lotsize, xdist" 2>/dev/null || .venv/bin/python -m pip install --quiet --editable ".[test]"
    exec .venv/bin/python -m pytest -n auto -m "not slow" --ignore tests/browser "${@:2}"
fi

.venv/bin/python -m pip install --quiet --editable ".[test]"

if command -v apt-get >/dev/null; then
    missing=()
    command -v chromium >/dev/null || missing+=(chromium)
    command -v nginx >/dev/null || [ -x /usr/sbin/nginx ] || missing+=(nginx-light)
    if [ ${#missing[@]} -gt 0 ]; then
        echo "Installing ${missing[*]} for the browser tests."
        as_root=(env DEBIAN_FRONTEND=noninteractive)
        [ "$(id -u)" -eq 0 ] || as_root=(sudo "${as_root[@]}")
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" apt-get install -y -qq "${missing[@]}" >/dev/null
    fi
else
    # The installation tests need Debian's tools; every other test runs.
    command -v "${CHROMIUM:-chromium}" >/dev/null || .venv/bin/playwright install chromium
    set -- -m "not install" "$@"
fi

.venv/bin/python -m pytest "$@"
