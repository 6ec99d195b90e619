// One stage of the network of the method "neural". Its result is a layer for each signal, then for each activation.
//
//         o o o
//       o o o o o
//     o o o o o o o                 o o o
//     o o o * o o o                 o * o
//     o o o o o o o                 o o o
//       o o o o o
//         o o o
//
//     the first: contrasts          the others: each layer of the stage before
//
// The weights are constants, which a GPU takes as part of an instruction, with no load. That needs every loop unrolled,
// so the longest are written out by the macros EACH_INPUT and EACH_HIDDEN. Only the biases depend on the job.
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "neural.glsl"

layout(FORMAT, binding = 0) writeonly restrict uniform image2DArray next;

// Each input is added to all its sums as soon as it is read, so only the sums stay in registers.
vec4 responses[FILTERS];
vec4 hidden[HIDDEN];
vec4 signals[SIGNALS];

float bias(int index) { return biases[index / 4][index % 4]; }
void storeLayer(ivec2 at, int layer, vec4 texel) { imageStore(next, ivec3(job.targetOrigin + at, layer), texel); }

#if FIRST_STAGE

float contrastAt(ivec2 at, ivec2 offset) {
    vec2 centre = toLumaAndAlpha(sampleAt(at));
    return contrastScale(centre) * contrast(centre, toLumaAndAlpha(sampleAt(at + offset)));
}

void addInput(ivec2 at, int i) {
    ivec2 o = OFFSETS[i];
    ivec2 mirrored = ivec2(-o.x, o.y);
    vec4 quad = butterfly(vec4(contrastAt(at, o), contrastAt(at, mirrored), contrastAt(at, -mirrored), contrastAt(at, -o)));
    for (int k = 0; k < FILTERS; ++k) {
        responses[k] += FILTER[k * OFFSETS.length() + i] * quad;
    }
}

#else

const int TERMS = 9;

// readTerms gives the taps of one layer: along each axis the centre, the sum of its neighbours, and their difference. A
// difference is odd along its axis, and so swaps the parities.
void readTerms(ivec2 at, int layer, out vec4 terms[TERMS]) {
    vec4 rows[TERMS];
    for (int y = 0; y < 3; ++y) {
        vec4 left = previousAt(at + ivec2(-1, y - 1), layer);
        vec4 right = previousAt(at + ivec2(1, y - 1), layer);
        rows[3 * y] = previousAt(at + ivec2(0, y - 1), layer);
        rows[3 * y + 1] = right + left;
        rows[3 * y + 2] = (right - left).yxwz;
    }
    for (int x = 0; x < 3; ++x) {
        terms[x] = rows[3 + x];
        terms[3 + x] = rows[6 + x] + rows[x];
        terms[6 + x] = (rows[6 + x] - rows[x]).zwxy;
    }
}

void addContext(ivec2 at, int i) {
    vec4 terms[TERMS];
    readTerms(at, SIGNALS + i, terms);
    for (int t = 0; t < TERMS; ++t) {
        for (int k = 0; k < HIDDEN; ++k) {
            hidden[k] += CONTEXT[(k * TERMS + t) * HIDDEN + i] * terms[t];
        }
    }
}

void addInput(ivec2 at, int i) {
    vec4 terms[TERMS];
    readTerms(at, i, terms);
    for (int t = 0; t < TERMS; ++t) {
        for (int k = 0; k < FILTERS; ++k) {
            responses[k] += FILTER[(k * TERMS + t) * SIGNALS + i] * terms[t];
        }
    }
    for (int k = 0; k < SIGNALS; ++k) {
        signals[k] += SKIP[k * SIGNALS + i] * terms[0];
    }
}

#endif

// activate turns the responses into mirror images, and adds their relative sizes to the hidden units.
void activate() {
    vec4 sizes = vec4(0.0);
    for (int i = 0; i < FILTERS; ++i) {
        responses[i] = butterfly(responses[i]);
        sizes += abs(responses[i]);
    }
    float share = 1.0 / (dot(sizes, vec4(0.25 / FILTERS)) + bias(FLOOR_BIAS));
    for (int i = 0; i < FILTERS; ++i) {
        vec4 size = butterfly(abs(responses[i]) * share);
        for (int k = 0; k < HIDDEN; ++k) {
            hidden[k] += MAGNITUDE[k * FILTERS + i] * size;
        }
    }
    for (int k = 0; k < HIDDEN; ++k) {
        hidden[k] = butterfly(max(butterfly(hidden[k]), 0.0));
    }
}

// gate adds the gated responses to the signals.
void gate() {
    for (int i = 0; i < FILTERS; ++i) {
        vec4 sum = vec4(bias(HIDDEN + i), 0.0, 0.0, 0.0);
        for (int k = 0; k < HIDDEN; ++k) {
            sum += GATE[i * HIDDEN + k] * hidden[k];
        }
        vec4 gated = butterfly(butterfly(sum) * responses[i]);
        for (int k = 0; k < SIGNALS; ++k) {
            signals[k] += MIX[k * FILTERS + i] * gated;
        }
    }
}

void main() {
    ivec2 at = position();
    if (isOutside(at)) {
        return;
    }
    for (int k = 0; k < FILTERS; ++k) {
        responses[k] = vec4(0.0);
    }
    for (int k = 0; k < HIDDEN; ++k) {
        hidden[k] = vec4(bias(k), 0.0, 0.0, 0.0);
    }
    for (int k = 0; k < SIGNALS; ++k) {
        signals[k] = vec4(0.0);
    }
#if !FIRST_STAGE
    EACH_HIDDEN(addContext, at)
#endif
    EACH_INPUT(addInput, at)
    activate();
    gate();
#if LAST_STAGE
    for (int part = 0; part < 4; ++part) {
        storeLayer(at, part, vec4(signals[0][part]));
    }
    storeLayer(at, NOISE_LAYER, signals[1].xxxx);
#else
    for (int k = 0; k < SIGNALS; ++k) {
        storeLayer(at, k, signals[k]);
    }
    for (int k = 0; k < HIDDEN; ++k) {
        storeLayer(at, SIGNALS + k, hidden[k]);
    }
#endif
}
