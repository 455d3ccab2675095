#include "pipeline/programs/fragment_inputs.h"

#include "pipeline/programs/program_planes.h"

/* Some float4s of each lane's record. If the block has one primitive, the first vector stands for all. */
typedef vfloat gathered_fields[BLOCK_VECTORS][12];

/* The weights of the second and the third corner, or their derivatives. */
typedef struct weights {
    vfloat second[BLOCK_VECTORS], third[BLOCK_VECTORS];
} weights;

typedef struct interpolator {
    const shading_batch *batch;
    const fragment_block *fragments;
    size_t step; /* from one vector's gathered fields to the next's: 1, or 0 if the block has one primitive */

    /* These are worked out when an input first needs them. */
    bool has_planes, has_weights[2][3];
    gathered_fields planes;
    vfloat w[BLOCK_VECTORS];
    weights weights[2][3]; /* by whether they are linear on the screen, and by derivative_axis */
} interpolator;

INLINE void gather_fields(const interpolator *in, size_t first_float4, size_t float4s, gathered_fields to) {
    const float4 *records = in->batch->space->attribute_planes.items + first_float4;
    for (size_t i = 0; i < (in->step ? BLOCK_VECTORS : 1); i++) {
        const vint planes = in->fragments->planes.words[i];
        if (in->step && !vi_is_uniform(planes)) {
            v_load_records(records, planes, float4s, to[i]);
            continue;
        }
        _Pragma("GCC unroll 12") for (size_t k = 0; k < 4 * float4s; k++) to[i][k] =
            v_splat(records[(size_t)planes[0] + k / 4].f[k % 4]);
    }
}

INLINE size_t program_start(const interpolator *in) {
    return in->batch->surface->program_planes;
}

static void gather_planes(interpolator *in) {
    if (!in->has_planes)
        gather_fields(in, program_start(in), 3, in->planes);
    in->has_planes = true;
}

/* A plane's value, or its change for one pixel to the right or upwards. */
INLINE vfloat plane_value(const interpolator *in, size_t i, const vfloat plane[3], derivative_axis axis) {
    const vfloat *origin = &in->planes[i * in->step][PROGRAM_X];
    if (axis)
        return axis == ALONG_X ? plane[1] : -plane[2];
    return plane[0] + (plane[1] * (in->fragments->x.floats[i] - origin[0]) +
                       plane[2] * (in->fragments->y.floats[i] - origin[1]));
}

static void find_perspective_weights(interpolator *in) {
    weights *found = &in->weights[false][NO_DERIVATIVE];
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat *planes = in->planes[i * in->step];
        in->w[i] = 1 / plane_value(in, i, &planes[PROGRAM_INVERSE_W], NO_DERIVATIVE);
        found->second[i] = plane_value(in, i, &planes[PROGRAM_SECOND], NO_DERIVATIVE) * in->w[i];
        found->third[i] = plane_value(in, i, &planes[PROGRAM_THIRD], NO_DERIVATIVE) * in->w[i];
    }
}

/* The quotient rule: for b = B / D, b' = (B' - b D') / D. */
static void find_weight_derivatives(interpolator *in, const weights *own, derivative_axis axis,
                                    weights *found) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat *planes = in->planes[i * in->step];
        const vfloat slope = plane_value(in, i, &planes[PROGRAM_INVERSE_W], axis);
        found->second[i] =
            (plane_value(in, i, &planes[PROGRAM_SECOND], axis) - own->second[i] * slope) * in->w[i];
        found->third[i] =
            (plane_value(in, i, &planes[PROGRAM_THIRD], axis) - own->third[i] * slope) * in->w[i];
    }
}

/* On the screen, a corner's weight is its plane of b / w, times its own w. */
static void find_linear_weights(interpolator *in, derivative_axis axis, weights *found) {
    gathered_fields corners;
    gather_fields(in, program_start(in) + PROGRAM_SECOND_W / 4, 1, corners);
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat *planes = in->planes[i * in->step], *w = corners[i * in->step];
        found->second[i] = plane_value(in, i, &planes[PROGRAM_SECOND], axis) * w[PROGRAM_SECOND_W % 4];
        found->third[i] = plane_value(in, i, &planes[PROGRAM_THIRD], axis) * w[PROGRAM_THIRD_W % 4];
    }
}

static const weights *weights_for(interpolator *in, bool is_linear, derivative_axis axis) {
    weights *found = &in->weights[is_linear][axis];
    if (in->has_weights[is_linear][axis])
        return found;

    gather_planes(in);
    if (is_linear)
        find_linear_weights(in, axis, found);
    else if (axis)
        find_weight_derivatives(in, weights_for(in, false, NO_DERIVATIVE), axis, found);
    else
        find_perspective_weights(in);
    in->has_weights[is_linear][axis] = true;
    return found;
}

/* Under MSAA a pixel's centre may lie outside the primitive. This is a point near it that does not. */
static void move_inside(const weights *from, weights *moved) {
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat second = v_at_least(from->second[i], 0), third = v_at_least(from->third[i], 0);
        const vfloat sum = v_at_least(second + third, 1);
        moved->second[i] = second / sum;
        moved->third[i] = third / sum;
    }
}

/* `fields` starts at the word's place in the first of its three float4s. */
static void load_varying(interpolator *in, const stage_input *input, const vfloat *fields, block *to) {
    const size_t step = in->step * COUNT_OF(in->planes[0]);
    if (input->interpolation == INTERPOLATE_FLAT) {
        for (size_t i = 0; i < BLOCK_VECTORS; i++)
            to->floats[i] = input->derivative ? v_splat(0) : fields[i * step];
        return;
    }

    weights moved;
    const weights *by = weights_for(in, input->interpolation == INTERPOLATE_LINEAR, input->derivative);
    if (input->interpolation == INTERPOLATE_CENTROID && !input->derivative &&
        in->batch->pass->color_samples > 1) {
        move_inside(by, &moved);
        by = &moved;
    }
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++, fields += step) {
        const vfloat change = fields[4] * by->second[i] + fields[8] * by->third[i];
        to->floats[i] = input->derivative ? change : fields[0] + change;
    }
}

static void load_window_place(const interpolator *in, const stage_layout *layout, const stage_input *input,
                              block *to) {
    const render_pass *pass = in->batch->pass;
    const bool counts_up = input->word == 1 && !layout->origin_upper_left;
    const float scale = pass->clip.pixel_size[input->word] * (counts_up ? -1.0f : 1.0f);
    const float start =
        (counts_up ? (float)pass->settings->height : 0) - (layout->pixel_center_integer ? 0.5f : 0);
    const block *pixels = input->word ? &in->fragments->y : &in->fragments->x;
    if (input->derivative)
        fill_block(to, float_bits(input->derivative != ALONG_X + input->word ? 0
                                  : input->word                              ? -scale
                                                                             : scale));
    for (size_t i = 0; !input->derivative && i < BLOCK_VECTORS; i++)
        to->floats[i] = pixels->floats[i] * scale + start;
}

static void load_window_depth(interpolator *in, const stage_input *input, block *to) {
    const clip_space *space = &in->batch->pass->clip;
    gathered_fields depths;
    gather_planes(in);
    gather_fields(in, PLANES_DEPTH / 4, 1, depths);
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vfloat depth = plane_value(in, i, depths[i * in->step], input->derivative);
        const vfloat z =
            ((input->derivative ? 0 : space->near_depth) - depth) / (space->near_depth - space->far_depth);
        to->floats[i] = input->word == 2 ? z
                                         : plane_value(in, i, &in->planes[i * in->step][PROGRAM_INVERSE_W],
                                                       input->derivative);
    }
}

/* It runs from 0 at a point's bottom left corner to 1 at its top right, as a texture's coordinates do. */
static void load_point_coordinate(interpolator *in, const stage_input *input, block *to) {
    gathered_fields sizes;
    gather_planes(in);
    gather_fields(in, program_start(in) + PROGRAM_POINT_SIZE / 4, 1, sizes);
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        vfloat plane[3] = {v_splat(0.5f), v_splat(0), v_splat(0)};
        plane[1 + input->word] =
            (input->word ? -1.0f : 1.0f) / v_at_least(sizes[i * in->step][PROGRAM_POINT_SIZE % 4], 1);
        to->floats[i] = plane_value(in, i, plane, input->derivative);
    }
}

static void load_built_in(interpolator *in, const stage_layout *layout, const stage_input *input, block *to) {
    if (input->source == INPUT_FRAG_COORD && input->word < 2) {
        load_window_place(in, layout, input, to);
    } else if (input->source == INPUT_FRAG_COORD) {
        load_window_depth(in, input, to);
    } else if (input->source == INPUT_POINT_COORD) {
        load_point_coordinate(in, input, to);
    } else if (input->source == INPUT_PRIMITIVE_ID) {
        gather_planes(in);
        for (size_t i = 0; i < BLOCK_VECTORS; i++)
            to->floats[i] = in->planes[i * in->step][PROGRAM_PRIMITIVE_ID];
    } else {
        fill_block(to, in->batch->surface->key.back ? 0 : UINT32_MAX);
    }
}

static bool has_one_primitive(const fragment_block *fragments) {
    vint differences = vi_splat(0);
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        differences |= fragments->planes.words[i] ^ fragments->planes.lanes[0];
    return !mask_any(vi_nonzero(differences));
}

void load_fragment_inputs(const running_stage *run, const shading_batch *batch,
                          const fragment_block *fragments) {
    interpolator in;
    in.batch = batch;
    in.fragments = fragments;
    in.step = !has_one_primitive(fragments);
    in.has_planes = false;
    memset(in.has_weights, 0, sizeof in.has_weights);

    /* The inputs come in the order of their words, so each float4 is gathered once. */
    const bool shows_back = batch->surface->key.back && batch->pass->settings->two_sided;
    gathered_fields varyings;
    size_t gathered = SIZE_MAX;
    for (size_t i = 0; i < input_count(run); i++) {
        const stage_input *input = input_at(run, i);
        if (input->source != INPUT_VARYING) {
            load_built_in(&in, &run->stage->layout, input, input_block(&run->machine, i));
            continue;
        }

        const size_t word = (shows_back ? input->back_word : input->word) - OUTPUT_VARYINGS;
        if (word / 4 != gathered)
            gather_fields(&in, program_start(&in) + PROGRAM_FLOAT4S + 3 * (word / 4), 3, varyings);
        gathered = word / 4;
        load_varying(&in, input, (const vfloat *)varyings + word % 4, input_block(&run->machine, i));
    }
}
