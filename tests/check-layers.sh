#!/bin/bash
# A folder includes only those before it. The two front ends use the public header, and the viewer also the
# command line's options and the header of vector arithmetic.
status=0
allow() {
    grep -rnP "#include \"(?!$1/|$2)" "src/$1" && status=1
}
below=base/
for folder in base image geometry pipeline scene formats importer; do
    allow $folder "$below"
    below="$below|$folder/"
done
allow cli cli/
allow viewer 'cli/apply.h|base/vec3.h'
exit $status
