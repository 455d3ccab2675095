/* The texture lookup functions: section 8.7 of GLSL 3.30. All of them come down to one instruction, which
 * knows only flat and solid textures, in layers. Projection, bias, cubes and shadows are arithmetic around
 * that. */
#include "shader/lower/built_in.h"

/* What a function's name says of it. An old name also says its sampler. */
enum lookup_variant {
    PROJECTS = 1,
    HAS_LEVEL = 2,
    HAS_GRADIENTS = 4,
    HAS_OFFSET = 8,
    FETCHES = 16,
    MEASURES = 32,
    NAMES_SAMPLER = 64,
    NAMES_SHADOW = 128,
    NAMES_LAYERS = 256,
    NAMED_SHAPE_SHIFT = 9
};

static uint32_t dimensions_of(sampler_shape shape) {
    if (shape == SHAPE_1D || shape == SHAPE_BUFFER)
        return 1;
    return shape == SHAPE_3D || shape == SHAPE_CUBE ? 3 : 2;
}

static bool has_mip_levels(sampler_shape shape) {
    return shape <= SHAPE_CUBE;
}

/* The component of the coordinates that a shadow lookup compares with. */
static uint32_t reference_component(sampler_form form) {
    return (uint32_t)max_size(dimensions_of(form.shape) + form.has_layers, 2);
}

/* Declaring them. */

static bool serves(unsigned variant, sampler_form form) {
    const bool is_named = form.shape == variant >> NAMED_SHAPE_SHIFT && form.texel == TYPE_FLOAT &&
                          form.compares == !!(variant & NAMES_SHADOW) &&
                          form.has_layers == !!(variant & NAMES_LAYERS);
    if (variant & NAMES_SAMPLER)
        return is_named;
    if (variant & MEASURES)
        return true;
    if (form.shape >= SHAPE_BUFFER)
        return variant == FETCHES;
    if (form.shape == SHAPE_CUBE && variant & (PROJECTS | HAS_OFFSET | FETCHES))
        return false;
    return !(variant & FETCHES && form.compares) && !(variant & PROJECTS && form.has_layers) &&
           !(variant & HAS_LEVEL && !has_mip_levels(form.shape));
}

static char float_letter(uint32_t size) {
    return "f234"[size - 1];
}

static char int_letter(uint32_t size) {
    return "i567"[size - 1];
}

static const char *one_signature(compilation *c, unsigned variant, sampler_form form, uint32_t coordinates,
                                 bool has_bias) {
    const uint32_t dimensions = dimensions_of(form.shape);
    char letters[8] = {form.compares && !(variant & NAMES_SAMPLER) ? 'f' : 'G', 'S'}, *next = letters + 2;
    *next++ = (variant & FETCHES ? int_letter : float_letter)(coordinates);
    if (variant & FETCHES && (has_mip_levels(form.shape) || form.shape == SHAPE_MULTISAMPLE))
        *next++ = 'i';
    if (variant & HAS_LEVEL)
        *next++ = 'f';
    for (int axis = 0; variant & HAS_GRADIENTS && axis < 2; axis++)
        *next++ = float_letter(dimensions);
    if (variant & HAS_OFFSET)
        *next++ = int_letter(dimensions);

    const bool may_be_biased =
        has_bias && has_mip_levels(form.shape) && !(variant & (HAS_LEVEL | HAS_GRADIENTS | FETCHES));
    return may_be_biased ? kept_text(c, "%s %sf", letters, letters) : kept_text(c, "%s", letters);
}

const char *texture_signatures(compilation *c, const built_in_function *row, const type *sampler,
                               bool has_bias) {
    const sampler_form form = sampler->sampler;
    const uint32_t place = dimensions_of(form.shape) + form.has_layers;
    if (!serves(row->variant, form))
        return "";
    if (row->variant & MEASURES)
        return kept_text(c, "%cS%s", int_letter(form.shape == SHAPE_CUBE ? 2 : place),
                         has_mip_levels(form.shape) ? "i" : "");

    /* The divisor comes last. Where that leaves room, the coordinates may also be a vec4. */
    const uint32_t coordinates =
        (form.compares ? reference_component(form) + 1 : place) + (row->variant & PROJECTS);
    const char *signatures = one_signature(c, row->variant, form, coordinates, has_bias);
    if (row->variant & PROJECTS && coordinates < 4)
        return kept_text(c, "%s %s", signatures, one_signature(c, row->variant, form, 4, has_bias));
    return signatures;
}

/* Lowering them. */

typedef struct lookup {
    lookup_kind kind;
    value operands[TEXTURE_OPERANDS];
} lookup;

static void look_up(ir *b, const lookup *asked, value channels[4]) {
    value *operands = SCRATCH_COPY(b->c, value, asked->operands, TEXTURE_OPERANDS);
    const value made = ir_append(b, (instruction){.op = OP_TEXTURE,
                                                  .frequency = PER_LANE,
                                                  .number = asked->kind,
                                                  .operand_count = TEXTURE_OPERANDS,
                                                  .many_operands = operands});
    for (uint32_t i = 0; i < 4; i++)
        channels[i] = ir_append(
            b,
            (instruction){
                .op = OP_TEXEL, .frequency = PER_LANE, .number = i, .operand_count = 1, .operands = {made}});
}

static void measure(const built_in_call *call) {
    const value level = call->count > 1 ? call->arguments[1].scalars[0] : VALUE_ZERO;
    value sizes[4];
    look_up(
        call->l->b,
        &(lookup){LOOKUP_SIZE, {[TEXTURE_SAMPLER] = call->arguments->scalars[0], [TEXTURE_LEVEL] = level}},
        sizes);

    const size_t count = call->result.type->size;
    memcpy(call->result.scalars, sizes, count * sizeof *sizes);
    if (call->arguments->type->sampler.has_layers)
        call->result.scalars[count - 1] = sizes[3];
}

/* The coordinates, and their two derivatives. */
static const texture_operand triples[3] = {TEXTURE_COORDINATE, TEXTURE_DX, TEXTURE_DY};

/* A rectangle's coordinates are in texels. */
static void normalize_coordinates(ir *b, lookup *asked) {
    value sizes[4];
    look_up(b, &(lookup){LOOKUP_SIZE, {[TEXTURE_SAMPLER] = asked->operands[TEXTURE_SAMPLER]}}, sizes);
    for (size_t k = 0; k < 3; k++)
        for (size_t axis = 0; axis < 2; axis++) {
            value *coordinate = &asked->operands[triples[k] + axis];
            *coordinate = ir_divide(b, *coordinate, ir_unary(b, OP_INT_TO_FLOAT, sizes[axis]));
        }
}

/* Table 3.19 of OpenGL 2.1. The longest component of the direction picks the face, and the other two over it
 * are the place on that. The table's t runs down the face's image, and v runs up. */
static void aim_at_cube(ir *b, lookup *asked) {
    value *direction = &asked->operands[TEXTURE_COORDINATE], size[3];
    for (size_t axis = 0; axis < 3; axis++)
        size[axis] = ir_unary(b, OP_ABS, direction[axis]);
    const value is_x = ir_less(b, ir_binary(b, OP_MAX, size[1], size[2]), size[0]);
    const value is_y = ir_and(b, ir_less(b, size[2], size[1]), ir_not(b, is_x));
    const value major = ir_select(b, is_x, direction[0], ir_select(b, is_y, direction[1], direction[2]));
    const value is_negative = ir_less(b, major, VALUE_ZERO);
    const value sign = ir_select(b, is_negative, ir_float(b, -1), ir_float(b, 1));

    const value axis = ir_select(b, is_x, VALUE_ZERO, ir_select(b, is_y, ir_bits(b, 2), ir_bits(b, 4)));
    asked->operands[TEXTURE_LAYER] = ir_binary(b, OP_INT_SUBTRACT, axis, is_negative);

    const value scale = ir_divide(b, ir_float(b, 1), ir_multiply(b, major, sign));
    value place[2] = {VALUE_ZERO, VALUE_ZERO};
    for (size_t k = 0; k < 3; k++) {
        value *v = &asked->operands[triples[k]];
        const value backwards = ir_multiply(b, v[2], ir_unary(b, OP_NEGATE, sign));
        const value across[2] = {
            ir_select(b, is_x, backwards, ir_select(b, is_y, v[0], ir_multiply(b, v[0], sign))),
            ir_select(b, is_y, backwards, v[1])};
        const value depth = ir_multiply(b, ir_select(b, is_x, v[0], ir_select(b, is_y, v[1], v[2])), sign);

        /* The quotient rule: for p = a / m, p' = (a' - p m') / m. */
        for (size_t i = 0; i < 2; i++) {
            const value on_face =
                ir_multiply(b, ir_subtract(b, across[i], ir_multiply(b, place[i], depth)), scale);
            place[i] = k ? place[i] : on_face;
            v[i] = ir_add(b, ir_scale(b, on_face, 0.5f), ir_float(b, k ? 0 : 0.5f));
        }
        v[2] = VALUE_ZERO;
    }
}

/* Reads the arguments that follow the coordinates. Only a fragment has neighbours to tell the level by. */
static void choose_level(const built_in_call *call, uint32_t dimensions, lookup *asked) {
    lowering *l = call->l;
    const unsigned variant = call->function->variant;
    const operand *next = &call->arguments[2], *end = call->arguments + call->count;
    const bool has_last = variant & HAS_OFFSET;
    if (variant & HAS_GRADIENTS) {
        memcpy(&asked->operands[TEXTURE_DX], next++->scalars, dimensions * sizeof(value));
        memcpy(&asked->operands[TEXTURE_DY], next++->scalars, dimensions * sizeof(value));
    } else if (variant & (HAS_LEVEL | FETCHES) && next + has_last < end) {
        asked->operands[TEXTURE_LEVEL] = next++->scalars[0];
    }
    if (variant & HAS_OFFSET)
        memcpy(&asked->operands[TEXTURE_OFFSET], next++->scalars, dimensions * sizeof(value));

    if (variant & FETCHES)
        asked->kind = LOOKUP_TEXEL;
    else if (variant & HAS_LEVEL || (!(variant & HAS_GRADIENTS) && l->unit->stage != RASTRA_STAGE_FRAGMENT))
        asked->kind = LOOKUP_AT_LEVEL;
    if (asked->kind != LOOKUP_BY_GRADIENT || variant & HAS_GRADIENTS)
        return;

    /* A bias of one level is a pixel of twice the size. */
    const value growth = ir_unary(l->b, OP_EXP2, next < end ? next->scalars[0] : VALUE_ZERO);
    for (size_t i = 0; i < dimensions; i++) {
        const value coordinate = asked->operands[TEXTURE_COORDINATE + i];
        asked->operands[TEXTURE_DX + i] = ir_multiply(l->b, derivative(l, coordinate, ALONG_X), growth);
        asked->operands[TEXTURE_DY + i] = ir_multiply(l->b, derivative(l, coordinate, ALONG_Y), growth);
    }
}

static value nearest_int(ir *b, value x) {
    return ir_unary(b, OP_FLOAT_TO_INT, ir_unary(b, OP_ROUND, x));
}

static void sample(const built_in_call *call) {
    ir *b = call->l->b;
    const unsigned variant = call->function->variant;
    const sampler_form form = call->arguments->type->sampler;
    const uint32_t dimensions = dimensions_of(form.shape);
    operand p = call->arguments[1];
    if (variant & PROJECTS)
        p = binary_operator(b, OPERATOR_DIVIDE, p.type, p,
                            (operand){scalar_type(TYPE_FLOAT), &p.scalars[p.type->size - 1]});

    lookup asked = {LOOKUP_BY_GRADIENT, {[TEXTURE_SAMPLER] = call->arguments->scalars[0]}};
    memcpy(&asked.operands[TEXTURE_COORDINATE], p.scalars, dimensions * sizeof(value));
    if (dimensions == 1 && !(variant & FETCHES))
        asked.operands[TEXTURE_COORDINATE + 1] = ir_float(b, 0.5f);
    if (form.has_layers)
        asked.operands[TEXTURE_LAYER] =
            variant & FETCHES ? p.scalars[dimensions] : nearest_int(b, p.scalars[dimensions]);

    choose_level(call, dimensions, &asked);
    if (!has_mip_levels(form.shape))
        asked.operands[TEXTURE_LEVEL] = VALUE_ZERO;
    if (form.shape == SHAPE_CUBE)
        aim_at_cube(b, &asked);
    if (form.shape == SHAPE_RECTANGLE && !(variant & FETCHES))
        normalize_coordinates(b, &asked);

    value texel[4];
    look_up(b, &asked, texel);
    if (form.compares) {
        const value is_lit = ir_binary(b, OP_AT_MOST, p.scalars[reference_component(form)], texel[0]);
        texel[0] = texel[1] = texel[2] = convert_scalar(b, is_lit, TYPE_BOOL, TYPE_FLOAT);
        texel[3] = ir_float(b, 1);
    }
    for (size_t i = 0; i < call->result.type->size; i++)
        call->result.scalars[i] =
            form.texel == TYPE_FLOAT ? texel[i] : nearest_int(b, ir_scale(b, texel[i], 255));
}

/* clang-format off */
#define LOOKUP(NAME, DESKTOP, ES, EXTENSION, VARIANT)                                                    \
    {NAME, "", ANY_SAMPLER, DESKTOP, ES, .whole = sample, .extension = (EXTENSION), .variant = (VARIANT), \
     .traits = IS_NOT_CONSTANT | ((VARIANT) & (HAS_LEVEL | HAS_GRADIENTS | FETCHES) ? 0 : TAKES_DERIVATIVES)}
#define WITH_OFFSET(NAME, VARIANT) LOOKUP(NAME, 130, 300, 0, VARIANT), LOOKUP(NAME "Offset", 130, 300, 0, (VARIANT) | HAS_OFFSET)
#define OF(SHAPE) (NAMES_SAMPLER | (SHAPE) << NAMED_SHAPE_SHIFT)
#define OLD(NAME, ES, EXTENSION, VARIANT)                                                   \
    LOOKUP(NAME, 110, ES, EXTENSION, VARIANT),                                              \
    LOOKUP(NAME "Lod", 110, ES, EXTENSION, (VARIANT) | HAS_LEVEL),                          \
    LOOKUP(NAME "LodEXT", NEVER, NEVER, EXTENSION_TEXTURE_LOD, (VARIANT) | HAS_LEVEL),      \
    LOOKUP(NAME "GradEXT", NEVER, NEVER, EXTENSION_TEXTURE_LOD, (VARIANT) | HAS_GRADIENTS), \
    LOOKUP(NAME "GradARB", NEVER, NEVER, EXTENSION_TEXTURE_LOD, (VARIANT) | HAS_GRADIENTS)
#define OLD_WITH_PROJ(NAME, ES, EXTENSION, VARIANT) OLD(NAME, ES, EXTENSION, VARIANT), OLD(NAME "Proj", ES, EXTENSION, (VARIANT) | PROJECTS)

const built_in_function texture_functions[] = {
    {"textureSize", "", ANY_SAMPLER, 130, 300, .whole = measure, .traits = IS_NOT_CONSTANT, .variant = MEASURES},
    WITH_OFFSET("texture", 0),
    WITH_OFFSET("textureLod", HAS_LEVEL),
    WITH_OFFSET("textureGrad", HAS_GRADIENTS),
    WITH_OFFSET("textureProj", PROJECTS),
    WITH_OFFSET("textureProjLod", PROJECTS | HAS_LEVEL),
    WITH_OFFSET("textureProjGrad", PROJECTS | HAS_GRADIENTS),
    WITH_OFFSET("texelFetch", FETCHES),
    OLD_WITH_PROJ("texture1D", NEVER, 0, OF(SHAPE_1D)),
    OLD_WITH_PROJ("texture2D", 100, 0, OF(SHAPE_2D)),
    OLD_WITH_PROJ("texture3D", NEVER, EXTENSION_TEXTURE_3D, OF(SHAPE_3D)),
    OLD_WITH_PROJ("texture2DRect", NEVER, 0, OF(SHAPE_RECTANGLE)),
    OLD_WITH_PROJ("shadow1D", NEVER, 0, OF(SHAPE_1D) | NAMES_SHADOW),
    OLD_WITH_PROJ("shadow2D", NEVER, 0, OF(SHAPE_2D) | NAMES_SHADOW),
    OLD_WITH_PROJ("shadow2DRect", NEVER, 0, OF(SHAPE_RECTANGLE) | NAMES_SHADOW),
    OLD("textureCube", 100, 0, OF(SHAPE_CUBE)),
    OLD("texture1DArray", NEVER, 0, OF(SHAPE_1D) | NAMES_LAYERS),
    OLD("texture2DArray", NEVER, 0, OF(SHAPE_2D) | NAMES_LAYERS),
    {0}};
/* clang-format on */
