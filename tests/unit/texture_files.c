/* A large texture is decoded when a picture samples it, and only as finely as it does. */
#include "support.h"

#include "image/texture.h"

#include <pthread.h>
#include <zlib.h>

enum { SIZE = 512 };

#define BIG_CARD FLAT_VIEW "shading: unlit\n" CARD "  material: {diffuse: 1, texture: big.png}\n"

static const char *write_big(void) {
    static uint32_t noise[SIZE * SIZE];
    uint64_t seed = 3;
    for (size_t i = 0; i < COUNT_OF(noise); i++)
        noise[i] = 0xff000000u | (uint32_t)(0x1000000 * next_random(&seed));
    return write_png("big.png", SIZE, SIZE, noise);
}

/* Not strictly, which would decode every texture to check it. */
static rastra_scene *load_lazily(const char *name, const char *text) {
    return keep_scene(rastra_scene_load(write_text(name, text), NULL, NULL));
}

static const mip_chain *chain_of(rastra_scene *scene) {
    return texture_chain(rastra_scene_object(scene, 0)->style.material->texture.texture);
}

static rastra_image *render_at(const rastra_scene *scene, int size) {
    const rastra_render_options options = {.width = size, .height = size};
    return keep_image(rastra_render(shared_renderer(), scene, &options, NULL));
}

TEST(only_the_levels_that_are_sampled_are_kept) {
    write_big();
    rastra_scene *scene = load_lazily("big.yaml", BIG_CARD);
    rastra_scene_object(scene, 0)->translate.x = 9;
    render_at(scene, 24);
    assert_int_equal(chain_of(scene)->first_level, MAX_TEXTURE_LEVELS);
    rastra_scene_object(scene, 0)->translate.x = 0;
    render_at(scene, 24);
    assert_in_range(chain_of(scene)->first_level, 2, 4);
    render_at(scene, SIZE);
    assert_int_equal(chain_of(scene)->first_level, 0);
}

TEST(a_picture_does_not_depend_on_those_before_it) {
    static const int sizes[] = {20, 90, 600, 90, 20};
    write_big();
    const rastra_scene *used = load_lazily("big.yaml", BIG_CARD);
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        assert_same_image(render_at(used, sizes[i]), render_at(load_lazily("big.yaml", BIG_CARD), sizes[i]));
}

/* The card is larger than the view, which shows a patch of it that the seed chooses. */
static void look_closely(rastra_scene *scene, uint64_t *seed) {
    rastra_object *card = rastra_scene_object(scene, 0);
    card->scale = (vec3){40, 40, 40};
    card->translate = (vec3){40 * next_random(seed) - 20, 40 * next_random(seed) - 20, 0};
}

TEST(only_the_parts_of_a_level_that_are_sampled_are_kept) {
    enum { WIDTH = 3001, HEIGHT = 2803 };
    uint32_t *noise = NEW(uint32_t, (size_t)WIDTH * HEIGHT);
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++)
        noise[i] = 0xff000000u | i * 2654435761u >> 8;
    const rastra_image image = {
        .width = WIDTH, .height = HEIGHT, .stride = sizeof *noise * WIDTH, .pixels = (uint8_t *)noise};
    assert_true(rastra_image_save(&image, scratch_path("big.bmp"), NULL));
    free(noise);

    static const char card[] =
        FLAT_VIEW "shading: unlit\n" CARD "  material: {diffuse: 1, texture: big.bmp}\n";
    rastra_scene *whole = load_lazily("big.yaml", card);
    assert_int_equal(first_whole_level(chain_of(whole)), MAX_TEXTURE_LEVELS);
    render_at(whole, 1700);
    assert_int_equal(first_whole_level(chain_of(whole)), 0);

    for (int level = 0; level < 2; level++) {
        rastra_scene *fresh = load_lazily("big.yaml", card);
        for (int view = 0; view < 3; view++) {
            uint64_t seed = 5 * (uint64_t)level + (uint64_t)view, same_seed = seed;
            look_closely(fresh, &seed);
            look_closely(whole, &same_seed);
            const int size = level ? 25 : 200;
            assert_same_image(render_at(fresh, size), render_at(whole, size));
            assert_same_image(render_at(fresh, size), render_at(whole, size));
            /* The first view keeps its own parts, and the second brings in all the rest. */
            assert_int_equal(chain_of(fresh)->first_level, level);
            assert_int_equal(first_whole_level(chain_of(fresh)), view ? level : level + 1);
        }
    }
}

typedef struct job {
    const rastra_scene *scene;
    int size;
    pthread_t thread;
} job;

static void *render_job(void *argument) {
    const job *work = argument;
    rastra_renderer *renderer = rastra_renderer_create(&(rastra_renderer_options){.threads = 2}, NULL);
    const rastra_render_options options = {.width = work->size, .height = work->size};
    rastra_image *image = rastra_render(renderer, work->scene, &options, NULL);
    rastra_renderer_free(renderer);
    return image;
}

TEST(renderers_on_separate_threads_share_the_decoding) {
    write_big();
    const rastra_scene *shared = load_lazily("big.yaml", BIG_CARD),
                       *alone = load_lazily("big.yaml", BIG_CARD);
    job jobs[] = {
        {.scene = shared, .size = 20}, {.scene = shared, .size = 90}, {.scene = shared, .size = 400}};
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_int_equal(pthread_create(&jobs[i].thread, NULL, render_job, &jobs[i]), 0);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        void *image;
        pthread_join(jobs[i].thread, &image);
        assert_same_image(keep_image(image), render_at(alone, jobs[i].size));
    }
}

static void remember(void *context, const char *message) {
    snprintf(context, 400, "%s", message);
}

TEST(damage_that_only_decoding_shows_is_told_by_the_renderer) {
    FILE *file = fopen(write_big(), "r+");
    fseek(file, 200, SEEK_SET); /* within the compressed data */
    for (int i = 0; i < 4000; i++)
        fputc(0xff, file);
    fclose(file);
    write_text("big.mtl", "newmtl a\nKd 1 1 1\nmap_Kd big.png\n");
    rastra_scene *scene = load_lazily(
        "big.obj",
        "mtllib big.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3");
    char told[400] = "";
    rastra_renderer *renderer =
        rastra_renderer_create(&(rastra_renderer_options){.warn = remember, .context = told}, NULL);
    const rastra_render_options options = {.width = 40, .height = 40};
    const rastra_image *image = keep_image(rastra_render(renderer, scene, &options, NULL));
    rastra_renderer_free(renderer);
    assert_non_null(strstr(told, "big.png"));
    rastra_scene_settings(scene)->overrides.no_textures = true;
    assert_same_image(image, render_at(scene, 40));
}

/* The file takes about 0.8 MB, and all its levels 1.4 MB. */
TEST(textures_together_have_a_limit) {
    write_big();
    const char *path = write_text("big.yaml", BIG_CARD);
    assert_refused(path, &(rastra_load_options){.limits.texture_bytes = 1000}, "texture_bytes");
    const rastra_scene *scene =
        keep_scene(rastra_scene_load(path, &(rastra_load_options){.limits.texture_bytes = 1500000}, NULL));
    render_at(scene, 24);
    rastra_error error = {0};
    assert_null(rastra_render(shared_renderer(), scene,
                              &(rastra_render_options){.width = SIZE, .height = SIZE}, &error));
    assert_non_null(strstr(error.message, "texture_bytes"));
}

TEST(a_jpeg_with_too_many_codes_is_refused) {
    static const uint8_t bytes[] = {0xff, 0xd8, 0xff, 0xc4, 0, 40, 0, 200, 200, 0xff, 0xda, 0, 2, 0xff, 0xd9};
    rastra_error error;
    assert_null(rastra_image_load(write_bytes("codes.jpg", bytes, sizeof bytes), NULL, &error));
    assert_non_null(strstr(error.message, "over 256 codes"));
}

static size_t put_chunk(uint8_t *to, const char *type, const void *data, size_t size) {
    memcpy(to, &(uint32_t){__builtin_bswap32((uint32_t)size)}, 4);
    memcpy(to + 4, type, 4);
    memcpy(to + 8, data, size);
    memcpy(to + 8 + size, &(uint32_t){__builtin_bswap32((uint32_t)crc32_z(0, to + 4, size + 4))}, 4);
    return size + 12;
}

/* Adam7's passes each pad their rows, so the data is longer than the image's size suggests. */
TEST(an_interlaced_png_is_read_whole_and_a_damaged_one_is_refused) {
    enum { WIDTH = 9, HEIGHT = 40 };
    static const int passes[7][4] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                     {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
    uint8_t rows[1000], deflated[1000], file[1200] = "\x89PNG\r\n\x1a\n";
    size_t count = 0, size = 8;
    for (size_t i = 0; i < 7; i++)
        for (int y = passes[i][1]; y < HEIGHT; y += passes[i][3]) {
            rows[count++] = 0; /* no filter */
            for (int x = passes[i][0]; x < WIDTH; x += passes[i][2])
                rows[count++] = (uint8_t)(5 * y + x);
        }
    uLongf deflated_size = sizeof deflated;
    assert_int_equal(compress(deflated, &deflated_size, rows, (uLong)count), Z_OK);
    size +=
        put_chunk(file + size, "IHDR", (const uint8_t[]){0, 0, 0, WIDTH, 0, 0, 0, HEIGHT, 8, 0, 0, 0, 1}, 13);
    uint8_t *first_block = file + size + 10;
    size += put_chunk(file + size, "IDAT", deflated, deflated_size);
    size += put_chunk(file + size, "IEND", "", 0);

    const rastra_image *image =
        keep_image(rastra_image_load(write_bytes("laced.png", file, size), NULL, NULL));
    for (int at = 0; at < WIDTH * HEIGHT; at++)
        assert_int_equal(image_pixel(image, at % WIDTH, at / WIDTH)[0], 5 * (at / WIDTH) + at % WIDTH);

    *first_block |= 6; /* a type that does not exist */
    rastra_error error;
    assert_null(rastra_image_load(write_bytes("laced.png", file, size), NULL, &error));
    assert_non_null(strstr(error.message, "bad compressed data"));
}

SUITE(texture_files, CASE(an_interlaced_png_is_read_whole_and_a_damaged_one_is_refused),
      CASE(only_the_levels_that_are_sampled_are_kept), CASE(a_picture_does_not_depend_on_those_before_it),
      CASE(only_the_parts_of_a_level_that_are_sampled_are_kept),
      CASE(renderers_on_separate_threads_share_the_decoding),
      CASE(damage_that_only_decoding_shows_is_told_by_the_renderer), CASE(textures_together_have_a_limit),
      CASE(a_jpeg_with_too_many_codes_is_refused))
