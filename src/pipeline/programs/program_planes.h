/* What a program's primitive has after the attribute planes of shading_state.h: these fields, and then three
 * float4s for every four words of varyings. Those are the values at the first corner, and what the second and
 * the third add. A flat word has its value in the first. */
#ifndef PIPELINE_PROGRAMS_PROGRAM_PLANES_H
#define PIPELINE_PROGRAMS_PROGRAM_PLANES_H

enum program_field {
    PROGRAM_INVERSE_W, /* three planes, as barycentrics.h has them */
    PROGRAM_SECOND = PROGRAM_INVERSE_W + 3,
    PROGRAM_THIRD = PROGRAM_SECOND + 3,
    PROGRAM_X = PROGRAM_THIRD + 3, /* their origin */
    PROGRAM_Y,
    PROGRAM_PRIMITIVE_ID,
    PROGRAM_SECOND_W, /* at the corners */
    PROGRAM_THIRD_W,
    PROGRAM_POINT_SIZE,
    PROGRAM_FIELDS = 16,
    PROGRAM_FLOAT4S = PROGRAM_FIELDS / 4
};

#endif
