/* A rippled sheet of SIDE * SIDE coloured points on standard output: write-cloud FORMAT SIDE */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct cloud_point {
    float position[3];
    uint32_t color;
} cloud_point;

static cloud_point point_at(uint32_t side, uint32_t index) {
    const uint32_t row = index / side, column = index % side;
    const float x = (float)column / (float)side, y = (float)row / (float)side;
    return (cloud_point){{x, y, 0.05f * sinf(20 * x) * cosf(17 * y)},
                         255 * row / side << 16 | 255 * column / side << 8 | 99};
}

static void write_text(uint32_t side, const char *line) {
    for (uint32_t i = 0; i < side * side; i++) {
        const cloud_point p = point_at(side, i);
        printf(line, p.position[0], p.position[1], p.position[2], p.color >> 16, p.color >> 8 & 255,
               p.color & 255);
    }
}

/* Field after field, in LZF's literal runs. */
static void write_compressed(uint32_t side) {
    const uint32_t count = side * side;
    fwrite((const uint32_t[]){20 * count, 16 * count}, 4, 2, stdout);
    for (size_t field = 0; field < 4; field++)
        for (uint32_t i = 0; i < count; i++) {
            const cloud_point p = point_at(side, i);
            putchar(3);
            fwrite((const char *)&p + 4 * field, 4, 1, stdout);
        }
}

static void write_pcd(uint32_t side, const char *encoding) {
    printf("VERSION 0.7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\nWIDTH %u\nHEIGHT "
           "1\nPOINTS %u\nDATA %s\n",
           side * side, side * side, encoding);
    if (strstr(encoding, "compressed")) {
        write_compressed(side);
        return;
    }
    for (uint32_t i = 0; i < side * side; i++) {
        const cloud_point p = point_at(side, i);
        if (encoding[0] == 'b')
            fwrite(&p, sizeof p, 1, stdout);
        else
            printf("%.6f %.6f %.6f %u\n", p.position[0], p.position[1], p.position[2], p.color);
    }
}

static void write_splats(uint32_t side) {
    static const char *const names[] = {"x",      "y",       "z",       "f_dc_0",  "f_dc_1",
                                        "f_dc_2", "opacity", "scale_0", "scale_1", "scale_2"};
    printf("ply\nformat binary_little_endian 1.0\nelement vertex %u\n", side * side);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        printf("property float %s\n", names[i]);
    puts("end_header");
    for (uint32_t i = 0; i < side * side; i++) {
        const cloud_point p = point_at(side, i);
        const float *at = p.position;
        fwrite((const float[]){at[0], at[1], at[2], at[0], at[1], 0, 1 + 8 * at[0], -7, -7, -7}, 4, 10,
               stdout);
    }
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    const char *format = argv[1];
    const uint32_t side = (uint32_t)strtoul(argv[2], NULL, 10);
    if (!strncmp(format, "pcd-", 4)) {
        write_pcd(side, format + 4);
    } else if (!strcmp(format, "ply-splats")) {
        write_splats(side);
    } else if (!strcmp(format, "pts")) {
        printf("%u\n", side * side);
        write_text(side, "%.6f %.6f %.6f -100 %u %u %u\n");
    } else if (!strcmp(format, "csv")) {
        puts("x,y,z,red,green,blue");
        write_text(side, "%.6f,%.6f,%.6f,%u,%u,%u\n");
    } else {
        write_text(side, "%.6f %.6f %.6f %u %u %u\n");
    }
    return fflush(stdout) != 0;
}
