# Installing, from a clone of the last commit and away from the checkout.
export PATH=/usr/bin:/bin
unset MAKEFLAGS MAKELEVEL MFLAGS

# The objects of the present build are borrowed when they are of the same sources, which saves minutes.
clone() {
    git -c safe.directory='*' clone -q "file://$project" clone
    if diff -rq clone/src "$project/src" && diff -rq clone/include "$project/include" && [ "$build" = "$project/build" ]; then
        mkdir clone/build
        cp -r "$build/obj" clone/build
    fi
}

use_installed() {
    cp "$assets"/gear.stl "$project/tests/models/hinge.dae" "$project/examples/model_to_png.c" .
    "$1/bin/rastra" render hinge.dae --size 32x32
    "$1/bin/rastra" view --help
    export PKG_CONFIG_PATH=$(dirname "$(find "$1" -name rastra.pc)")
    cc model_to_png.c $(pkg-config "${@:2}" --cflags --libs rastra) -o shared
    cc model_to_png.c -static $(pkg-config "${@:2}" --static --cflags --libs rastra) -o static
    readelf -d shared | grep -F '[librastra.so.0]'
    LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.. ./shared gear.stl shared.png
    ./static gear.stl static.png
    "$1/bin/rastra" diff shared.png "$project/reference_images/example-model.png"
    cmp shared.png static.png
}

test_an_installed_tree_runs_without_the_checkout() {
    clone
    make -C clone install PREFIX=/opt/rastra DESTDIR="$PWD/stage"
    [ "$(find stage -name 'rastra.1' -o -name '*.thumbnailer' -o -name '*.desktop' -o -path '*completions/rastra' | wc -l)" = 4 ]
    make -C clone uninstall PREFIX=/opt/rastra DESTDIR="$PWD/stage"
    [ -z "$(find stage ! -type d)" ]
    make -C clone install PREFIX="$PWD/prefix"
    rm -rf clone
    use_installed "$PWD/prefix"
    LD_LIBRARY_PATH=prefix/lib ./shared hinge.dae imported.png
    grep -F -- '\-\-turntable' prefix/share/man/man1/rastra.1
    PATH=$PWD/prefix/bin:$PATH bash -c '. prefix/share/bash-completion/completions/rastra
        COMP_WORDS=(rastra render --shading g) COMP_CWORD=3; _rastra; [ "$COMPREPLY" = gouraud ]'
}

test_the_packages_run_and_the_headless_one_needs_no_display() {
    clone
    make -C clone deb
    mv clone/build/*.deb .
    rm -rf clone
    dpkg-deb -f rastra_*.deb Depends | grep libyaml
    dpkg-deb -I librastra0_*.deb shlibs | grep '^librastra 0 librastra0'
    dpkg-deb -c rastra_*.deb | grep mime/packages/rastra.xml
    [ "$(dpkg-deb -f rastra_*.deb Depends Recommends | grep -ciE 'sdl|x11|libgl|rastra-view')" = 0 ]
    for package in *.deb; do dpkg-deb -x "$package" root; done
    [ "$(ldd root/usr/bin/rastra root/usr/bin/rastra-import | grep -cE 'SDL|X11|libGL')" = 0 ]
    use_installed "$PWD/root/usr" --define-variable=prefix="$PWD/root/usr"
}

test_the_static_program_renders_in_an_empty_root() {
    clone
    make -C clone static
    mkdir root
    cp -r clone/build/static/rastra clone/scenes root
    [ "$(stat -c %s root/rastra)" -lt 4000000 ]
    enter=(/usr/sbin/chroot root)
    [ "$(id -u)" = 0 ] || enter=(unshare --map-root-user --root=root)
    for format in obj stl ply gltf animation; do
        "${enter[@]}" /rastra render "/scenes/model-$format.yaml" -o "/$format.png"
        root/rastra diff "root/$format.png" "$project/reference_images/model-$format.png"
    done
    for isa in portable $(grep -sow -m 1 avx512vl /proc/cpuinfo | cut -c 1-6); do
        root/rastra render root/scenes/model-obj.yaml --isa "$isa" -o "$isa.png"
        cmp "$isa.png" root/obj.png
    done
}

# pip builds in a checkout of its own, so its make is one that first borrows the objects.
test_pip_installs_from_a_folder_a_wheel_and_git() {
    clone
    printf '#!/bin/sh\n[ -d build ] || [ ! -d "%s" ] || cp -r "%s" .\nexec make "$@"\n' "$PWD/objects/build"{,} > borrowing-make
    chmod +x borrowing-make
    mkdir objects && { [ ! -d clone/build ] || cp -r clone/build objects; }
    python3 -m venv --system-site-packages --without-pip python
    pip=(env MAKE="$PWD/borrowing-make" python/bin/python -m pip --no-cache-dir)
    "${pip[@]}" wheel --no-index --no-deps ./clone
    python3 -m zipfile -e rastra-*.whl unpacked
    chmod +x unpacked/rastra/rastra-import
    [ "$(ldd unpacked/rastra/{librastra.so.0,rastra-import} | grep '=>' | grep -cvE '/unpacked/|lib[cm]\.so')" = 0 ]
    for source in "-e./clone" ./clone rastra-*-py3-none-*.whl "git+file://$PWD/clone"; do
        "${pip[@]}" install --no-index "$source"
        [ "$source" = -e./clone ] || mv clone hidden
        python/bin/python -c "import rastra.pyrender; rastra.render('$project/tests/models/hinge.dae', size=64).save('python.png')"
        "$build/rastra" render "$project/tests/models/hinge.dae" --size 64 -o command.png
        "$build/rastra" diff command.png python.png
        [ ! -d hidden ] || mv hidden clone
        "${pip[@]}" uninstall -y rastra
    done
}
