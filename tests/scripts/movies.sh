# GIF, WebP, video and contact sheets. ffmpeg is the judge of what they hold.

spin=("$assets/hut.obj" --size 81x61 --turntable 4 --fps 10)

test_a_gif_loops_and_is_close_to_its_frames() {
    rastra render "${spin[@]}" -o 'want/{frame}.png'
    rastra render "${spin[@]}" -o spin.gif
    grep -qa NETSCAPE2.0 spin.gif
    [ "$(ffprobe -v error -show_entries stream=nb_frames,duration -of csv spin.gif)" = stream,0.400000,4 ]
    mkdir got
    ffmpeg -v error -i spin.gif -start_number 0 got/%04d.png
    rastra diff want got --tolerance 12 --max-percent 0.2
    rastra render "${spin[@]}" --background transparent -o clear.gif
    [ "$(ffmpeg -v error -i clear.gif -frames 1 -f rawvideo -pix_fmt rgba - | od -An -j3 -N1 -tu1 | xargs; true)" = 0 ]
}

test_webp_is_a_movie_or_a_still_without_loss() {
    rastra render "${spin[@]}" -o spin.webp
    [ "$(grep -ao ANMF spin.webp | wc -l)" = 4 ]
    rastra render "${spin[@]}" --background transparent -o '{frame}.webp'
    rastra render "${spin[@]}" --background transparent -o '{frame}.png'
    rastra diff 0002.webp 0002.png
}

test_a_video_plays_anywhere_and_a_failure_leaves_nothing() {
    mkdir tmp bin
    export TMPDIR=$PWD/tmp
    rastra render "${spin[@]}" -o 'a: b.mp4'
    [ "$(ffprobe -v error -show_entries stream=codec_name,width,height,pix_fmt,nb_frames -of csv './a: b.mp4')" = stream,h264,82,62,yuv420p,4 ]
    fails_with 1 'needs ffmpeg' env PATH="$PWD/bin" "$build/rastra" render "${spin[@]}" -o none.mp4
    printf '#!/bin/sh\ncat > /dev/null\nexit 1\n' > bin/ffmpeg
    chmod +x bin/ffmpeg
    fails_with 1 'ffmpeg failed' env PATH="$PWD/bin:$PATH" rastra render "${spin[@]}" -o none.mp4
    [ "$(files_here)" = 'a: b.mp4 bin/ffmpeg' ]
}

test_a_sheet_holds_each_picture_in_its_cell() {
    cell() { ffmpeg -v error -y -i "$1" -vf "crop=80:60:$2:$3" cell.png; }
    echo nonsense > bad.stl
    fails_with 1 '2 rendered' rastra render "$assets/hut.obj" "$assets/gear.stl" bad.stl --sheet --size 80x60
    cell sheet.png 92 6
    rastra render "$assets/gear.stl" --size 80x60 -o - | rastra diff - cell.png
    rastra render "$assets/gear.stl" --sheet --size 80x60
    cell gear.stl.sheet.png 92 91
    rastra render "$assets/gear.stl" --size 80x60 --view right -o - | rastra diff - cell.png
}
