# shellcheck shell=bash
# Installs missing tools on Debian or Ubuntu. To be sourced at the top of the repository.

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

apt_get() {
    local command=(env DEBIAN_FRONTEND=noninteractive "PATH=$PATH:/usr/sbin:/sbin" apt-get -qq)
    # Scripts may run side by side, and apt does not wait for itself.
    mkdir -p "$target"
    command=(flock --close "$target" "${command[@]}")
    if ((EUID == 0)); then "${command[@]}" "$@"; else sudo "${command[@]}" "$@"; fi
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "error: this needs the packages that Debian calls: $*" >&2
        return 1
    fi
    echo "installing $*" >&2
    apt_get update
    apt_get install -y --no-install-recommends "$@" >/dev/null
}

# Each argument is COMMAND:PACKAGE.
need_commands() {
    local pair missing=()
    for pair; do
        command -v "${pair%%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    ((${#missing[@]} == 0)) || install_packages "${missing[@]}"
}

# Takes a command and its requirement for pip. The command alone joins PATH.
need_python_tool() {
    local home=$target/tools/$1
    if [[ $(cat "$home/requirement" 2>/dev/null) != "$2" ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        echo "installing $2" >&2
        python3 -m venv --clear "$home"
        "$home/bin/pip" install --quiet --disable-pip-version-check --no-compile "$2"
        mkdir "$home/command"
        ln -s "$home/bin/$1" "$home/command/$1"
        echo "$2" >"$home/requirement"
    fi
    PATH=$home/command:$PATH
}
