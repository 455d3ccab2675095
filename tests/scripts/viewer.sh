# The real window, under Xvfb.

start_viewer() {
    Xvfb -displayfd 3 -screen 0 800x600x24 -nolisten tcp 3> display &
    trap 'kill $(jobs -p) 2> /dev/null || true' EXIT
    eventually test -s display
    export DISPLAY=:$(cat display) SDL_VIDEODRIVER=x11
    ASAN_OPTIONS=detect_leaks=0 rastra view "$@" 2> said & # SDL and Xlib keep memory to the end
    viewer=$!
    window=$(timeout 20 xdotool search --sync --name '^Rastra')
    xdotool mousemove --window "$window" 160 120 windowfocus --sync "$window"
}

# The last rows of an X window dump are its pixels, as blue, green, red and a spare byte.
window_shows() {
    rastra render "$@" --format npy -o - | tail -c +129 | od -An -v -tx1 -w4 | awk '{ print $3, $2, $1 }' > expected
    xwd -silent -id "$window" | tail -c $((4 * $(wc -l < expected))) | od -An -v -tx1 -w4 | awk '{ print $1, $2, $3 }' |
        cmp -s - expected
}

test_a_view_is_saved_as_a_scene_with_the_same_pixels() {
    cp "$assets/gear.stl" .
    start_viewer gear.stl --size 320x240
    xdotool key i
    eventually window_shows gear.stl --size 320x240
    echo kept > gear.stl.view-1.yaml
    xdotool mousedown 1 mousemove --window "$window" 230 90 mouseup 1 click 4 key m m e windowsize --sync "$window" 400 260
    xdotool key s F12
    eventually test -s gear.stl.view-1.png
    [ "$(cat gear.stl.view-1.yaml)" = kept ]
    grep -E '^  (shading: flat|width: 400)$' gear.stl.view-2.yaml | wc -l | grep 2
    grep -E '^  roll: -?([1-9]|0\.[0-9])' gear.stl.view-2.yaml
    rastra render gear.stl.view-2.yaml -o - | cmp - gear.stl.view-1.png
    eventually window_shows gear.stl.view-2.yaml
    xdotool key q
    wait $viewer || { echo "exit status $?"; cat said; false; }
}

test_a_changed_file_reloads_and_arrows_step_through_files() {
    cp "$assets/gear.stl" model
    start_viewer model "$assets/hut.obj" --size 320x240
    xdotool key i
    echo 'f 1 2 3' > model
    eventually grep 'model: this is in no known format' said
    xdotool key F12
    eventually test -s model.view-1.png
    rastra render "$assets/gear.stl" --size 320x240 -o - | cmp - model.view-1.png
    cp "$assets/cloud.ply" new
    mv new model
    eventually window_shows model --size 320x240
    xdotool key Right
    eventually window_shows "$assets/hut.obj" --size 320x240
}

test_with_no_display_it_points_to_render() {
    fails_with 1 "'rastra render'" env -u DISPLAY -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER rastra view "$assets/hut.obj"
}

test_keys_step_through_a_models_clips_cameras_and_variants() {
    cp "$assets/tentacle.glb" .
    start_viewer tentacle.glb --size 320x240
    xdotool key i v x
    eventually window_shows tentacle.glb --size 320x240 --variant 0 --camera 0
    xdotool key x v n n space Home
    eventually window_shows tentacle.glb --size 320x240 --animation Swell
    xdotool key q
    wait $viewer
}

test_the_arrows_step_through_the_folder_of_a_file() {
    cp "$assets/gear.stl" part2.stl
    cp "$assets/cloud.ply" part10.ply
    cp "$assets/leaf.png" part3.png
    start_viewer part2.stl --size 320x240
    xdotool key i Right
    eventually window_shows part10.ply --size 320x240
    xdotool key Right
    eventually window_shows part2.stl --size 320x240
    setxkbmap ru
    xdotool key 52 # the place of Z
    eventually window_shows part2.stl --size 320x240 --outlines
}

test_with_no_file_it_waits() {
    start_viewer --size 320x240
    xdotool key Right s q
    wait $viewer
}

test_a_shader_reloads_and_a_broken_one_leaves_the_picture() {
    echo 'void main() { gl_FragColor = vec4(0, 0, 1, 1); }' | tee blue.frag > edited.frag
    start_viewer "$assets/gear.stl" --shader edited.frag --size 320x240
    xdotool key i
    echo 'void main() { gl_FragColor = missing; }' > edited.frag
    eventually grep "edited.frag:1: 'missing' is not declared" said
    xdotool key F12
    eventually test -s gear.stl.view-1.png
    rastra render "$assets/gear.stl" --shader blue.frag --size 320x240 -o - | cmp - gear.stl.view-1.png
    echo 'uniform vec2 u_mouse; void main() { gl_FragColor = vec4(floor(u_mouse.x / 100.0) / 4.0); }' > edited.frag
    eventually window_shows "$assets/gear.stl" --shader edited.frag --size 320x240 --mouse 0,0
    xdotool mousemove --window "$window" 250 30
    eventually window_shows "$assets/gear.stl" --shader edited.frag --size 320x240 --mouse 250,30
}
