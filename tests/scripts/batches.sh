# Many inputs, many frames, and shards.

small=(--size 48x32)
models=("$assets/hut.obj" "$assets/gear.stl" "$assets/cloud.ply")

test_a_batch_goes_on_past_a_bad_file_and_resumes() {
    echo nonsense > bad.stl
    fails_with 1 '3 rendered, 0 skipped, 1 failed' rastra render bad.stl "${models[@]}" "${small[@]}" -o 'out/{name}.png'
    rm out/gear.stl.png
    echo kept > out/hut.obj.png
    rastra render "${models[@]}" "${small[@]}" -o 'out/{name}.png' --skip-existing 2>&1 | grep '1 rendered, 2 skipped'
    [ "$(cat out/hut.obj.png)" = kept ]
    rastra render "$assets/gear.stl" "${small[@]}" -o - | cmp - out/gear.stl.png
}

test_a_shared_output_is_refused_before_any_work() {
    cp "$assets/gear.stl" hut.stl
    fails_with 2 'would share' rastra render "${models[@]}" hut.stl -o '{stem}.png'
    fails_with 2 'would share' rastra render "${models[@]}" -o one.png
    fails_with 2 'cannot share' rastra render hut.stl -o a.png --depth ./a.png
    fails_with 2 '{frame}' rastra render hut.stl --turntable 3 -o a.png
    [ "$(files_here)" = hut.stl ]
}

test_a_terminal_gets_a_progress_bar() {
    script -qec "rastra render '$assets/gear.stl' --size 9x9 --turntable 4" /dev/null | grep -a '#.*\] 2/4'
}

test_a_frame_is_the_scene_at_its_time() {
    rastra render "$project/scenes/animation.yaml" "${small[@]}" --frames 2-5 --fps 4 -o 'f{frame}.png'
    [ "$(files_here)" = 'f0002.png f0003.png f0004.png f0005.png' ]
    rastra render "$project/scenes/animation.yaml" "${small[@]}" --time 1.25 -o - | cmp - f0005.png
    rastra render "$project/scenes/animation.yaml" "${small[@]}" --frames 2-5 --fps 4 --threads 4 -o - | cmp - <(cat f*.png)
}

test_a_turntable_keeps_one_framing_with_everything_in_view() {
    rastra render "$assets/hut.obj" "${small[@]}" --turntable 8 --background black --camera-json '{frame}.json'
    jq -se 'map(.view[2][3]) | max - min < 1e-9' ./*.json
    rastra render "$assets/hut.obj" "${small[@]}" --turntable 8 --background black --region 0,0,48,1 -o 'top/{frame}.png'
    rastra render "$assets/hut.obj" "${small[@]}" --turntable 8 --background black --region 0,31,48,1 -o 'top/b{frame}.png'
    [ "$(cksum top/* | cut -d' ' -f1 | sort -u | wc -l)" = 1 ]
    [ "$(cksum hut.obj.*.png | cut -d' ' -f1 | sort -u | wc -l)" = 8 ]
}

test_gnu_parallel_gives_the_outputs_of_one_run() {
    rastra render "${models[@]}" "${small[@]}" --turntable 3 -o 'one/{name}-{frame}.png'
    HOME=$PWD "$project/examples/gnu-parallel.sh" 4 "${models[@]}" "${small[@]}" --turntable 3 -o 'many/{name}-{frame}.png' 2> said
    [ "$(grep -c ' 0 skipped' said)" = 4 ]
    diff -r one many
}

test_a_folder_is_mirrored_and_side_files_are_passed_over() {
    mkdir -p models/deep
    cp "$assets"/hut.* "$assets"/*.png "$project/LICENSE" models
    cp "$assets/gear.stl" models/deep
    echo '{"author": "none"}' > models/about.json
    rastra render models/ -o out "${small[@]}"
    [ "$(cd out && files_here)" = 'deep/gear.stl.png hut.obj.png' ]
    rastra render models/* -o 'glob/{stem}.png' "${small[@]}"
    [ "$(cd glob && files_here)" = 'deep/gear.png hut.png' ]
    rastra models/hut.obj --size 32 -o one/ 2>&1 | grep 'wrote one/hut.obj.png'
    fails_with 1 'no model or scene' rastra render out
}
