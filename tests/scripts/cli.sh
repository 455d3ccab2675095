# The commands, their messages and their exit statuses.

test_the_default_output_is_the_file_name_plus_png() {
    rastra render "$assets/hut.obj" --size 64x48
    [ "$(files_here)" = hut.obj.png ]
    rastra render - --size 64x48 -o - < "$assets/gear.stl" > piped.png
    cat "$assets/gear.stl" | rastra render - --size 64x48
    rastra render "$assets/gear.stl" --size=64x48 -o gear.tga
    rastra diff piped.png gear.tga
    cmp piped.png stdin.png
}

test_wrong_usage_exits_2() {
    fails_with 2 'did you mean --samples?' rastra render a.obj --sample 4
    fails_with 2 '--size takes WxH' rastra render a.obj --size 12x
    fails_with 2 'flat|gouraud' rastra render a.obj --shading smooth
    fails_with 2 'not a colour' rastra render a.obj --background blurple
    fails_with 2 'cannot write this format' rastra render a.obj -o a.pdf
    fails_with 2 'needs a model' rastra render
    fails_with 2 'not a command' rastra draw
    for command in render view info diff bench; do rastra $command --help | grep -F "  rastra $command"; done
}

test_a_failure_leaves_no_output_and_an_earlier_one_whole() {
    printf 'v 0 0 0\nf 1 2 3\n' > bad.obj
    fails_with 1 'absent.obj: cannot open' rastra render absent.obj
    fails_with 1 'bad.obj:2: index 3' rastra render bad.obj
    fails_with 1 'no/a.png: cannot write' rastra render "$assets/hut.obj" -o no/a.png --depth d.npy
    fails_with 1 'does not lie in' rastra render "$assets/hut.obj" --region 1000,0,100,1
    fails_with 1 "'image_size' is 32768" rastra render "$assets/hut.obj" --size 99999x9
    echo earlier > kept.png
    fails_with 1 bad.obj rastra render bad.obj -o kept.png
    [ "$(files_here)" = 'bad.obj kept.png' ]
    [ "$(cat kept.png)" = earlier ]
}

test_a_file_that_was_read_is_never_overwritten() {
    cp "$assets"/{hut.*,bricks*} .
    ln -s bricks.png link.png
    fails_with 1 'never overwrites' rastra render hut.obj -o link.png
    fails_with 1 'never overwrites' rastra bench hut.obj -o bricks.png
    cmp bricks.png "$assets/bricks.png"
}

test_a_full_disk_or_a_closed_pipe_is_an_error() {
    echo earlier > kept.png
    (ulimit -f 4; fails_with 1 'kept.png: cannot write' rastra render "$assets/hut.obj" -o kept.png --camera-json c.json > /dev/null; set +x) 2> /dev/null
    [ "$(files_here)" = kept.png ]
    [ "$(cat kept.png)" = earlier ]
    fails_with 1 'No space left' rastra render "$assets/hut.obj" -o /dev/full
    fails_with 1 'Broken pipe' bash -o pipefail -c 'rastra render "$0" --format ppm -o - | true' "$assets/hut.obj"
}

test_a_kill_in_mid_write_leaves_the_earlier_file() {
    echo earlier > kept.png
    rastra render "$assets/cloud.ply" --size 8000x8000 --samples 1 --threads 1 -o kept.png &
    until [ -n "$(find . -name '*.part' -size +0)" ] || ! kill -0 $!; do :; done 2> /dev/null
    kill -KILL $!
    wait $! || true
    [ "$(cat kept.png)" = earlier ]
}

test_info_keeps_names_as_text() {
    name=$'a"\e[31m\xff.obj'
    printf 'mtllib \e[2J.mtl\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 -3\nv 9 9 9\nf 1 2 3 4\n' > "$name"
    rastra info "$name" --json 2> said | jq -e '.triangles == 2 and .bounds == [[0, 0, -3], [2, 1, 0]]'
    rastra info "$name" >> said 2>&1
    grep 'warning: cannot open' said
    [ "$(grep -c $'\e' said)" = 0 ]
    fails_with 1 'cannot open' rastra info "$name" --strict
}

test_camera_options_agree_with_each_other() {
    render() { rastra render "$assets/hut.obj" --size 64x48 -o "$@"; }
    render a.png --view right --ortho
    render b.png --azimuth 90 --elevation 0 --ortho
    cmp a.png b.png
    render c.png --position 3,4,5 --target 0,1,0 --up z --zoom 2 --fov 90 --camera-json c.json
    jq -e '[.camera_to_world[][3]] == [3, 4, 5, 1] and (.fx - 48 | fabs) < 1e-9 and .cx == 32 and (.view[0][2] | fabs) < 1e-9' c.json
}

test_depth_is_a_numpy_array_of_distances() {
    echo '{camera: {position: [0, 4, 0], up: [0, 0, 1], ortho: [0, 2, 0, 1]}, objects: [{mesh: {shape: plane}}]}' > s.yaml
    rastra render s.yaml --size 2x1 --depth d.npy --ids i.npy --normals n.npy
    head -c 128 d.npy | grep -aF "{'descr': '<f4', 'fortran_order': False, 'shape': (1, 2), }"
    [ "$(od -An -j128 -f d.npy | xargs)" = '4 0' ]
    [ "$(od -An -j128 -f n.npy | xargs)" = '0 0 1 0 0 0' ]
    od -An -j128 -i i.npy | xargs | grep '^1 [12] 0 0$'
}

test_bench_turns_the_camera_and_gives_the_pixels_of_render() {
    rastra bench "$project/scenes/shading.yaml" --frames 91 --size 64x40 -o last.png --json | jq -e '.median_ms > 0'
    rastra render "$project/scenes/shading.yaml" --size 64x40 --position 9,3,0 -o turned.png
    cmp last.png turned.png
}

test_diff_follows_cmp() {
    render() { rastra render "$project/scenes/term-ambient.yaml" --size 20x20 -o "$@"; }
    render a.png --background 10,10,10
    render b.png --background 13,10,10
    render small.png --size 10x10
    rastra diff a.png a.png | grep identical
    rastra diff a.png b.png --tolerance 3
    rastra diff a.png b.png --max-percent 90
    [ "$(rastra diff a.png b.png -o heat.png -q; echo $?)" = 1 ]
    [ "$(rastra diff a.png small.png -q; echo $?)" = 1 ]
    [ -s heat.png ]
    fails_with 2 'absent.png: cannot open' rastra diff a.png absent.png
}

test_diff_reports_on_two_folders() {
    mkdir -p old/sub new/sub
    cp "$assets/letter.png" old/sub/same.png
    cp "$assets/letter.png" new/sub/same.png
    cp "$assets/spots.png" 'old/<b>&.png'
    cp "$assets/worn.png" 'new/<b>&.png'
    cp "$assets/worn.png" old/gone.png
    rastra diff old new --json --report report.html -o heat > out.json || [ $? = 1 ]
    jq -e '.passed == 1 and .failed == 2 and .images[0].worst == 255 and .images[1].result == "only_expected"' out.json
    grep -F '<h2>&#60;b&#62;&#38;.png</h2>' report.html
    grep -o 'base64,[^"]*' report.html | sed -n '2s/.*,//p' | base64 -d > shown.png
    rastra diff shown.png "$assets/worn.png"
    [ -s 'heat/<b>&.png.diff.png' ]
}

test_an_unknown_option_gets_what_was_meant_or_no_guess() {
    fails_with 2 'did you mean --size WxH?' rastra render a.obj --width 3
    fails_with 2 'did you mean --background transparent?' rastra render a.obj --transparent
    fails_with 2 'did you mean --shadows?' rastra render a.obj --shadow
    fails_with 2 "'--verbose'; 'rastra render --help'" rastra render a.obj --verbose
    script -qc "rastra render '$assets/gear.stl' -o -" /dev/null | grep 'would garble this terminal'
}

test_diff_compares_ppm_arrays_and_deep_png_by_value() {
    rastra render "$assets/gear.stl" --size 40 -o 'a/{stem}.ppm' --depth 'a/{stem}.npy'
    rastra render "$assets/gear.stl" --size 40 -o 'b/{stem}.ppm' --depth 'b/{stem}.npy' --azimuth 36
    rastra diff a a
    { rastra diff a b || true; } | grep '0 passed, 2 failed'
    rastra diff a/gear.npy b/gear.npy --tolerance 255
    for low in 0 1; do printf "\200\\$low" | ffmpeg -v error -f rawvideo -pix_fmt gray16be -s 1x1 -i - "deep-$low.png"; done
    fails_with 1 '' sh -c 'rastra diff deep-0.png deep-1.png >&2'
    rastra diff deep-0.png deep-1.png --tolerance 0.01
    printf '\211PNG\r\n\32\n\0\0\0\rIHDR\0\0\116\40\0\0\116\40\10\2\0\0\0' > huge.png
    fails_with 2 'only up to 1 GiB of pixels' rastra diff huge.png huge.png
}

test_a_camera_that_was_written_is_read_back() {
    for view in '--azimuth 70 --fov 50' '--view top --ortho'; do
        rastra render "$assets/gear.stl" $view --size 90x60 -o first.png --camera-json camera.json --positions first.npy
        rastra render "$assets/gear.stl" --camera camera.json -o second.png --positions second.npy --barycentrics weights.png
        rastra diff first.png second.png --tolerance 1
        rastra diff first.npy second.npy --tolerance 0.001
    done
}

test_shaders_run_alone_and_on_a_model() {
    printf 'uniform vec3 tint; uniform float u_time;\nvoid main() { gl_FragColor = vec4(tint * u_time, 1); }' > flat.frag
    rastra render flat.frag --size 8 --uniform tint=0.1,0.2,0.3 --time 2 --debug-pixel 3,3 | grep 'is #336699'
    rastra render "$assets/gear.stl" --size 32 --shader flat.frag --uniform tint=1,0,0 --time 1 --samples 1 -o shaded.png
    rastra render "$assets/gear.stl" --size 32 --shading unlit --color red --samples 1 -o - | cmp - shaded.png
    rastra info flat.frag | grep 'uniform *float u_time, filled with the time'
    echo 'float f() { return g; }' > broken.vert
    fails_with 1 "broken.vert:1: 'g' is not declared" rastra info broken.vert
}
