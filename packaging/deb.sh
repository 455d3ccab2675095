#!/bin/bash
# Usage: deb.sh BUILD VERSION. Splits the tree installed in BUILD/deb/all into packages.
set -euo pipefail
umask 022
licence=$(cat LICENSE src/image/font/LICENSE)
version=$2
architecture=$(dpkg --print-architecture)
maintainer=${DEBFULLNAME:-Rastra}${DEBEMAIL:+ <$DEBEMAIL>}
cd "$1/deb"
mkdir debian
touch debian/control # dpkg-shlibdeps looks for it

# package NAME DEPENDS RECOMMENDS DESCRIPTION PATTERN...
package() {
    local name=$1 depends=$2 recommends=$3 description=$4 binaries
    shift 4
    mkdir -p "$name/DEBIAN"
    (cd all && cp -a --parents $* "../$name" && rm -r $*)
    install -D -m 644 /dev/stdin <<< "$licence" "$name/usr/share/doc/$name/copyright"
    find "$name" -name '*.a' -exec strip --strip-debug {} +
    binaries=$(find "$name" -type f \( -path '*/bin/*' -o -name '*.so.*' \))
    if [ -n "$binaries" ]; then
        strip --strip-unneeded $binaries
        depends=$(dpkg-shlibdeps -O $binaries 2> /dev/null | cut -d= -f2-)${depends:+, $depends}
    fi
    grep -v ': $' > "$name/DEBIAN/control" << END
Package: $name
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Section: graphics
Priority: optional
Depends: $depends
Recommends: $recommends
Description: $description
END
    if [ "$name" = librastra0 ]; then
        echo 'activate-noawait ldconfig' > "$name/DEBIAN/triggers"
        echo "librastra 0 librastra0 (>= $version)" > "$name/DEBIAN/shlibs"
    fi
    dpkg-deb --root-owner-group --build "$name" "../${name}_${version}_$architecture.deb"
}

importer="rastra-import (= $version)"
if [ -e all/usr/bin/rastra-view ]; then
    package rastra-view "rastra (= $version)" '' 'interactive viewer for Rastra' usr/bin/rastra-view usr/share/applications
fi
if [ -e all/usr/bin/rastra-import ]; then
    package rastra-import '' '' '3MF, FBX, Draco and other formats for Rastra' usr/bin/rastra-import
fi
if [ -e all/usr/bin/rastra-cad ]; then
    package rastra-cad '' '' 'STEP and IGES for Rastra' usr/bin/rastra-cad
fi
package librastra0 '' "$importer" 'library for 3D rendering without a GPU' 'usr/lib/*/librastra.so.*'
package librastra-dev "librastra0 (= $version), libyaml-dev, zlib1g-dev, libjansson-dev, libwebp-dev, libzstd-dev, libbz2-dev" '' \
    'headers and static library of Rastra' usr/lib usr/include
package rastra '' "$importer" '3D renderer that needs no GPU and no display' usr
