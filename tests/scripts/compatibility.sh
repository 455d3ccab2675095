# What a release has promised. Lines may be added to the records, and never changed or removed.
records=$project/tests/compatibility

test_the_library_exports_the_recorded_functions_and_nothing_else() {
    nm -D --defined-only "$build/librastra.so" | awk '{ print $3 }' | sort | diff "$records/functions.txt" -
    nm -g --defined-only "$build/librastra.a" | awk 'NF == 3 { print $3 }' | sort | diff "$records/functions.txt" -
    cat "$project"/include/rastra/*.h | grep -o 'rastra_[a-z_]*(' | tr -d '(' | sort -u | diff "$records/functions.txt" -
}

test_the_commands_have_the_recorded_flags() {
    for command in render view info diff bench; do
        rastra $command --help | sed -nE "s/^  (-., )?(--[a-z-]+( [^ ]+)?).*/$command \1\2/p"
    done | diff "$records/flags.txt" -
}

test_structs_and_enums_keep_their_layout() {
    { echo '#include <rastra.h>'; sed 's/.*/_Static_assert(&, "");/' "$records/layout.txt"; } | cc -I"$project/include" -fsyntax-only -x c -
}

test_the_header_is_valid_cxx() {
    echo '#include <rastra.h>' | c++ -std=c++11 -Wall -Wextra -Wpedantic -Werror -I"$project/include" -fsyntax-only -x c++ -
}
