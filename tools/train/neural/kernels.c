#include "kernels.h"

#include <stddef.h>

typedef float vec __attribute__((vector_size(32), aligned(4)));
typedef int mask __attribute__((vector_size(32), aligned(4)));
#define AT(p) (*(vec *)(p))
#define INLINE static inline __attribute__((always_inline))

// A convolution works on CHUNK pixels at a time, so that their terms stay in the cache.
enum { LANES = 8, CHUNK = 192, TERM_STRIDE = CHUNK + 16 };

INLINE float total(vec v) {
    v += __builtin_shuffle(v, (mask){4, 5, 6, 7, 0, 1, 2, 3});
    v += __builtin_shuffle(v, (mask){2, 3, 0, 1, 6, 7, 4, 5});
    return v[0] + v[1];
}

// Along each axis a tap is the centre (0), the sum of its two neighbours (1), or their difference (2).
INLINE vec along_x(const float *x, int tap) { return tap == 0 ? AT(x) : tap == 1 ? AT(x + 1) + AT(x - 1) : AT(x + 1) - AT(x - 1); }

INLINE vec term(const float *x, int tx, int ty) {
    if (ty == 0) return along_x(x, tx);
    vec below = along_x(x + WIDTH, tx), above = along_x(x - WIDTH, tx);
    return ty == 1 ? below + above : below - above;
}

// expand writes the nine terms of each quad that have the given parity.
static void expand(float *restrict terms, const float *restrict x, int quads, int parity) {
    for (int i = 0; i < quads; i++) {
#pragma GCC unroll 9
        for (int t = 0; t < 9; t++) {
            const float *from = x + ((parity ^ (t % 3 == 2) ^ (t / 3 == 2) << 1) * quads + i) * STRIDE;
            float *to = terms + (t * quads + i) * TERM_STRIDE;
            for (int n = 0; n < CHUNK; n += LANES) AT(to + n) = term(from + n, t % 3, t / 3);
        }
    }
}

// multiply computes `rows` outputs of 24 pixels, in registers.
INLINE void multiply(int rows, float *y, const float *old, const float *x, size_t stride, const float *w, const float *bias,
                     int terms) {
    vec sums[4][3];
    for (int o = 0; o < rows; o++)
        for (int v = 0; v < 3; v++) sums[o][v] = (old ? AT(old + o * STRIDE + v * LANES) : (vec){0}) + (bias ? bias[o] : 0);
    for (int k = 0; k < terms; k++, x += stride) {
        vec a = AT(x), b = AT(x + LANES), c = AT(x + 2 * LANES);
        for (int o = 0; o < rows; o++) {
            float weight = w[o * terms + k];
            sums[o][0] += weight * a, sums[o][1] += weight * b, sums[o][2] += weight * c;
        }
    }
    for (int o = 0; o < rows; o++)
        for (int v = 0; v < 3; v++) AT(y + o * STRIDE + v * LANES) = sums[o][v];
}

// correlate adds the dot products of `rows` rows of other with two terms.
INLINE void correlate(int rows, float *dw, const float *other, const float *x, size_t stride, int terms) {
    vec sums[4][2] = {0};
    for (int n = 0; n < CHUNK; n += LANES) {
        vec a = AT(x + n), b = AT(x + stride + n);
        for (int o = 0; o < rows; o++) {
            vec v = AT(other + o * STRIDE + n);
            __asm__("" : "+X"(v)); // so that it is loaded once
            sums[o][0] += v * a, sums[o][1] += v * b;
        }
    }
    for (int o = 0; o < rows; o++) dw[o * terms] += total(sums[o][0]), dw[o * terms + 1] += total(sums[o][1]);
}

INLINE void convolve_rows(int rows, float *y, const float *old, const float *x, size_t stride, const float *w, const float *bias,
                          int outs, int terms, float *dw, const float *other) {
    for (int n = 0; y && n < CHUNK; n += 3 * LANES)
        for (int o = 0; o < outs; o += rows)
            multiply(rows, y + o * STRIDE + n, old ? old + o * STRIDE + n : NULL, x + n, stride, w + o * terms,
                     bias ? bias + o : NULL, terms);
    for (int k = 0; dw && k < terms; k += 2)
        for (int o = 0; o < outs; o += rows) correlate(rows, dw + o * terms + k, other + o * STRIDE, x + k * stride, stride, terms);
}

void convolve(float *y, const float *old, const float *x, const float *w, const float *bias, int outs, int ins, int taps,
              float *dw, const float *other) {
    static _Thread_local float expanded[MAX_TERMS * TERM_STRIDE] __attribute__((aligned(64)));
    int terms = taps * ins;
    for (int n = 0; n < PIXELS; n += CHUNK) {
        for (int p = 0; p < 4; p++) {
            const float *from = taps == 1 ? x + p * ins * STRIDE + n : expanded;
            if (taps != 1) expand(expanded, x + n, ins, p);
            size_t stride = taps == 1 ? STRIDE : TERM_STRIDE, row = p * outs * STRIDE + n, weights = p * outs * terms;
#define ARGUMENTS                                                                                                             \
    y ? y + row : NULL, old ? old + row : NULL, from, stride, w + weights, p == 0 ? bias : NULL, outs, terms,                 \
        dw ? dw + weights : NULL, dw ? other + row : NULL
            if (outs % 4 == 0) convolve_rows(4, ARGUMENTS);
            else convolve_rows(2, ARGUMENTS);
        }
    }
}

typedef struct { vec v[4]; } quad;
#define EACH for (int m = 0; m < 4; m++)
#define EACH_QUAD for (int i = 0; i < quads; i++) for (size_t at = i * STRIDE; at < i * STRIDE + PIXELS; at += LANES)

// This butterfly is halved, which makes it orthogonal and its own inverse.
INLINE quad butterfly(quad q) {
    vec a = q.v[0] + q.v[1], b = q.v[0] - q.v[1], c = q.v[2] + q.v[3], d = q.v[2] - q.v[3];
    return (quad){{0.5f * (a + c), 0.5f * (b + d), 0.5f * (a - c), 0.5f * (b - d)}};
}

// load returns the mirror images of a quad, and store takes them.
INLINE quad load(const float *x, size_t at, int quads) {
    quad q;
    EACH q.v[m] = AT(x + at + m * quads * STRIDE);
    return butterfly(q);
}

INLINE void store(float *y, const float *old, size_t at, int quads, quad q) {
    q = butterfly(q);
    EACH AT(y + at + m * quads * STRIDE) = old ? q.v[m] + AT(old + at + m * quads * STRIDE) : q.v[m];
}

INLINE vec where_positive(vec v, vec sign) { return (vec)((mask)v & (sign > 0)); }
INLINE vec times_sign(vec v, vec sign) { return (vec)((mask)v ^ ((mask)sign & ~0x7fffffff)); }

void relu(float *y, const float *x, int quads) { relu_back(y, NULL, x, x, quads); }

void relu_back(float *dx, const float *old, const float *dy, const float *x, int quads) {
    EACH_QUAD {
        quad d = load(dy, at, quads), v = load(x, at, quads);
        EACH d.v[m] = where_positive(d.v[m], v.v[m]);
        store(dx, old, at, quads, d);
    }
}

void gate(float *y, const float *g, const float *r, int quads) {
    EACH_QUAD {
        quad a = load(g, at, quads), b = load(r, at, quads);
        EACH a.v[m] *= b.v[m];
        store(y, NULL, at, quads, a);
    }
}

void gate_back(float *dg, float *dr, const float *old, const float *dy, const float *g, const float *r, int quads) {
    EACH_QUAD {
        quad d = load(dy, at, quads), a = load(g, at, quads), b = load(r, at, quads);
        EACH a.v[m] *= d.v[m], b.v[m] *= d.v[m];
        store(dg, NULL, at, quads, b);
        store(dr, old, at, quads, a);
    }
}

void normalize(float *y, float *inverse, const float *r, float noise, int quads) {
    for (int n = 0; n < PIXELS; n++) inverse[n] = 0;
    EACH_QUAD {
        quad v = load(r, at, quads);
        EACH AT(inverse + at - i * STRIDE) += times_sign(v.v[m], v.v[m]);
    }
    for (int n = 0; n < PIXELS; n++) inverse[n] = 1 / (inverse[n] / (4 * quads) + noise);
    EACH_QUAD {
        quad v = load(r, at, quads);
        EACH v.v[m] = times_sign(v.v[m], v.v[m]) * AT(inverse + at - i * STRIDE);
        store(y, NULL, at, quads, v);
    }
}

float normalize_back(float *dr, const float *old, const float *dy, const float *y, const float *inverse, const float *r,
                     int quads) {
    float products[PIXELS] = {0};
    for (int row = 0; row < 4 * quads; row++)
        for (int n = 0; n < PIXELS; n++) products[n] += dy[row * STRIDE + n] * y[row * STRIDE + n];
    EACH_QUAD {
        quad d = load(dy, at, quads), v = load(r, at, quads);
        size_t n = at - i * STRIDE;
        EACH d.v[m] = times_sign((d.v[m] - AT(products + n) * (0.25f / quads)) * AT(inverse + n), v.v[m]);
        store(dr, old, at, quads, d);
    }
    return -dot(products, inverse);
}

void add_scaled(float *restrict y, const float *restrict x, float factor) {
    for (int n = 0; n < PIXELS; n++) y[n] += factor * x[n];
}

float dot(const float *x, const float *y) {
    vec sums[4] = {0};
    for (int n = 0; n < PIXELS; n += 4 * LANES) EACH sums[m] += AT(x + n + m * LANES) * AT(y + n + m * LANES);
    return total(sums[0] + sums[1] + sums[2] + sums[3]);
}
