#!/bin/bash
# Usage: fetch-sources.sh FOLDER NAME...
# Unpacks the source of each of Debian's packages into FOLDER/NAME. It must be the release that sources.txt pins.
set -euo pipefail
pins=$(realpath "$(dirname "$0")/sources.txt")
mkdir -p "$1/apt/lists/partial" "$1/apt/sources"
cd "$1"
shift

# The machine's own mirrors are asked for their sources, with lists that are kept here, so that the machine stays as it is.
apt=(apt-get -qq -o "Dir::State::lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt" -o Dir::Etc::sourcelist=/dev/null
    -o "Dir::Etc::sourceparts=$PWD/apt/sources" -o APT::Sandbox::User="$(id -un)")
update_lists() {
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u > apt/sources/debian.list
    "${apt[@]}" update
    update_lists() { :; }
}

for name; do
    [ -d "$name" ] && continue
    update_lists
    echo "  GET $name"
    rm -rf incoming && mkdir incoming
    # Not every mirror has the sources of security updates.
    (cd incoming && { "${apt[@]}" source "$name" || "${apt[@]}" source "$name/$(. /etc/os-release; echo "$VERSION_CODENAME")"; } > log 2>&1) ||
        { cat incoming/log >&2; exit 1; }
    read -r _ release checksum < <(grep "^$name " "$pins")
    sha256sum incoming/*.orig.tar.* | grep "^$checksum " > /dev/null ||
        { echo "$name: the system offers another release than $release, which ports/sources.txt pins" >&2; exit 1; }
    mv incoming/*/ "$name"
done
rm -rf incoming
