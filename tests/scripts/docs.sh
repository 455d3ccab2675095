# The manual's commands and snippets run as written, beside a copy of scenes/.
pages=("$project/README.md" "$project"/docs/*.md)

# Writes each fenced block of one language to a file of its own.
extract() {
    ln -s "$project/scenes" "$project/reference_images" .
    awk -v fence="\`\`\`$1" -v suffix="$1" '/^```/ { file = $0 == fence ? sprintf("block-%02d.%s", ++count, suffix) : ""; next }
        file { print > file }' "${pages[@]}"
}

test_scene_snippets_render() {
    extract yaml
    rastra render block-*.yaml --size 64x48 --strict
}

# Blocks marked `console` are left out: they install things, open a window or run these very tests.
test_commands_run() {
    extract sh
    for block in block-*.sh; do bash -exo pipefail "$block" < /dev/null; done
}

test_c_snippets_compile() {
    extract c
    cc -std=c11 -Wall -Werror -I"$project/include" -fsyntax-only block-*.c
}

test_links_lead_to_files() {
    for page in "${pages[@]}"; do
        for link in $(grep -oP '\]\(\K[^)#:]+(?=[)#])' "$page"); do test -e "$(dirname "$page")/$link"; done
    done
}

test_every_flag_and_key_is_in_the_manual() {
    for flag in $(grep -o -- '--[a-z-]*' "$project/tests/compatibility/flags.txt" | sort -u); do
        grep -qE -- "$flag\b" "$project/docs/command-line.md"
    done
    grep -oP '= \{"\K[^"]+' "$project/src/viewer/keys.c" | while read -r key; do grep -qF -- "\`$key\`" "$project/docs/viewer.md"; done
}
