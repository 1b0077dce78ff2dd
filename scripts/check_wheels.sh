#!/usr/bin/env bash
# Installs from a folder of wheels alone, as docs/how-to/offline-server.md does, and runs that copy.
# Usage: scripts/check_wheels.sh PYTHON WHEELS
set -euo pipefail
wheels=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH QUAKECAST_CONFIG QUAKECAST_DATA_DIR

"$1" -m venv program
program/bin/pip --isolated install --quiet --no-index --find-links "$wheels" quakecast
program/bin/quakecast --data-dir data init etc
program/bin/quakecast --config etc/config.yaml run --offline
program/bin/quakecast --config etc/config.yaml doctor --offline
test -s data/bulletins/latest.html
