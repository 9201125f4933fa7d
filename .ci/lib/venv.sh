# Sourced by the scripts that need Python packages.

# Prints the path of a Python of version 3.12 or later, which ArviZ 1 needs.
recent_python() {
  local python
  for python in python3 python3.12 python3.13 python3.14 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python; do
    if "$python" -c 'import ensurepip, sys; assert sys.version_info >= (3, 12); print(sys.executable)' 2>/dev/null; then
      return
    fi
  done
  echo "Python 3.12 or later is needed, on the PATH or under pyenv." >&2
  return 1
}

# make_venv FOLDER REQUIREMENT...
make_venv() {
  local python
  python=$(recent_python)
  "$python" -m venv "$1"
  "$1/bin/pip" install --quiet --no-compile --disable-pip-version-check "${@:2}"
}
