# The habits of Windows. tests/under-wine.sh runs these.
rastra() { wine "$build/rastra.exe" "$@"; }
hut_in() {
    mkdir -p "$1"
    cp "$assets"/{hut.obj,hut.mtl,bricks*} "$1"
    rastra render "$assets/hut.obj" --size 48 --strict -o expected.png
}

test_backslashes_drive_letters_and_any_script() {
    hut_in '模型/Café ü'
    rastra render '模型\Café ü\hut.obj' --size 48 --strict -o '絵\{stem}\家.png'
    cmp expected.png 絵/hut/家.png
    rastra render "$(winepath -w "$PWD")\\模型\\" --size 48 --strict -o 'out\' --root 模型
    cmp expected.png 'out/Café ü/hut.obj.png'
    fails_with 1 '無い.obj: cannot open' rastra info 無い.obj
}

test_a_scene_may_name_a_drive() {
    hut_in models
    echo "extends: '$(winepath -w "$PWD/models/hut.obj")'" > scene.yaml
    rastra render scene.yaml --size 48 --strict -o - | cmp - expected.png
    mkdir other
    fails_with 1 'under the root' rastra render scene.yaml --root other
}

test_a_path_may_be_long() {
    long=$(printf 'folder-%060d/' 1 2 3 4 5 6)
    hut_in "$long"
    rastra render "${long}hut.obj" --size 48 --strict -o "$long{stem}/new.png"
    cmp expected.png "${long}hut/new.png"
}

test_wildcards_are_expanded() {
    cp "$assets/gear.stl" a.stl && cp a.stl б.stl
    rastra render '*.stl' --size 16
    [ "$(files_here)" = 'a.stl a.stl.png б.stl б.stl.png' ]
}

test_nul_and_the_standard_streams() {
    rastra render "$assets/gear.stl" --size 48 -o NUL --depth nul
    [ -z "$(files_here)" ]
    rastra render "$assets/gear.stl" --size 48 -o expected.png
    cat "$assets/gear.stl" | rastra render - --size 48 -o - | cmp - expected.png
}

test_an_output_is_replaced_whole_and_an_input_never() {
    hut_in .
    echo old > new.png
    rastra render hut.obj --size 48 -o new.png
    cmp new.png expected.png
    fails_with 1 'never overwrit' rastra render hut.obj -o BRICKS.PNG
    cmp bricks.png "$assets/bricks.png"
    [ -z "$(find . -name '*.part')" ]
}

test_the_importer_and_the_movies() {
    cp "$project/tests/models/hinge.dae" '蝶 番.dae'
    case $WITHOUT in
    *assimp*) fails_with 1 '蝶 番.dae: this build has no Assimp' rastra render '蝶 番.dae' ;;
    *) rastra render '蝶 番.dae' "$project/tests/models/slide.fbx" --size 32 --strict ;;
    esac
    rastra render "$project/tests/models/tentacle-draco.glb" --size 32 --strict
    rastra render "$assets/gear.stl" --size 32 -o plain.png
    ffmpeg -v error -i plain.png plain.tif
    rastra diff plain.png plain.tif
    mkdir _rels
    echo '<Relationships><Relationship Target="/m.model" Type="http://x/3dmodel"/></Relationships>' > _rels/.rels
    echo '<model><resources><object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="4" y="0" z="0"/>
        <vertex x="0" y="4" z="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>
        </resources><build><item objectid="1"/></build></model>' > m.model
    zip -qr part.3mf _rels m.model
    rastra info part.3mf --json | jq -e '.triangles == 1'
    for format in gif webp; do rastra render "$assets/gear.stl" --size 32 --turntable 3 -o spin.$format; done
    [ "$(ffprobe -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0 spin.gif)" = 3 ]
}

test_what_is_left_out_is_named() {
    fails_with 1 'STEP and IGES are not read on Windows' rastra info "$project/tests/models/bearing.step"
    fails_with 1 'needs ffmpeg' rastra render "$assets/gear.stl" --size 32 --turntable 2 -o spin.mp4
}

test_nothing_else_needs_installing() {
    x86_64-w64-mingw32-objdump -p "$build"/rastra*.{exe,dll} | awk '/DLL Name/ { print tolower($3) }' | sort -u > needed
    grep -qx kernel32.dll needed
    [ "$(grep -cvxE '(rastra|kernel32|msvcrt|advapi32|gdi32|imm32|ole32|oleaut32|setupapi|shell32|user32|version|winmm)\.dll' needed)" = 0 ]
}
