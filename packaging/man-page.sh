#!/bin/sh
# Usage: man-page.sh PROGRAM. Writes the man page from the program's help, so that the two agree.
set -eu
cat << END
.TH RASTRA 1 "" "$("$1" --version)"
.SH NAME
rastra \\- render 3D models without a GPU or a display
.SH SYNOPSIS
.B rastra
.RB { render | view | info | diff | bench }
.IR INPUT ...\\&
.RI [ OPTION ]...
.SH DESCRIPTION
Rastra draws OBJ, STL, PLY, glTF, 3MF, FBX and other models, and its own YAML scenes.
A bare model gets a studio set-up.
Options override a scene.
The pixels are the same on every machine.
END
for command in render view info diff bench; do
    printf '.SH %s\n.nf\n' "$(echo $command | tr a-z A-Z)"
    "$1" $command --help | sed "s/\\\\/\\\\e/g; s/-/\\\\-/g; s/'/\\\\(aq/g"
    echo .fi
done
cat << END
.SH EXIT STATUS
0 if it was done, 1 if a file could not be read, rendered or written, and 2 for wrong usage.
.B diff
follows
.BR cmp (1).
.SH ENVIRONMENT
.TP
.B RASTRA_IMPORTER
The path of rastra\\-import, if it is neither beside rastra nor on the PATH.
END
