// The small neural network of the method "adaptive". It gives corrections to f, fx, fy and fxy, which the patch pass adds
// at the strength for its scale. Package adaptive explains the quads.
//
//         o o o
//       o o o o o
//     o o o o o o o
//     o o o * o o o
//     o o o o o o o
//       o o o o o
//         o o o

// The host writes OFFSETS, FILTERS, HIDDEN, EPSILON, and the weights of the four layers.
#include <weights>
#include "contrast.glsl"

const int REACH = TAPS / 2;
const int INPUTS = OFFSETS.length();

// The pass defines this, as toLumaAndAlpha of a sample.
vec2 lumaAndAlphaAt(ivec2 at);

vec4 correction(ivec2 at) {
    vec2 centre = lumaAndAlphaAt(at);
    centre /= max(abs(centre.y), 1.0);

    // Each input is added to every filter as soon as it is read, and each response to every hidden unit. So only the
    // responses and the hidden units are in registers together.
    vec4 responses[FILTERS];
    for (int k = 0; k < FILTERS; ++k) {
        responses[k] = vec4(0.0);
    }
    for (int i = 0; i < INPUTS; ++i) {
        ivec2 o = OFFSETS[i];
        ivec2 mirrored = ivec2(-o.x, o.y);
        vec4 quad = butterfly(vec4(contrast(centre, lumaAndAlphaAt(at + o)), contrast(centre, lumaAndAlphaAt(at + mirrored)),
                                   contrast(centre, lumaAndAlphaAt(at - mirrored)), contrast(centre, lumaAndAlphaAt(at - o))));
        for (int k = 0; k < FILTERS; ++k) {
            responses[k] += FILTER[k * INPUTS + i] * quad;
        }
    }

    vec4 hidden[HIDDEN];
    for (int k = 0; k < HIDDEN; ++k) {
        hidden[k] = vec4(0.0);
    }
    float total = EPSILON;
    for (int i = 0; i < FILTERS; ++i) {
        responses[i] = butterfly(responses[i]);
        vec4 size = butterfly(abs(responses[i]));
        total += size.x;
        for (int k = 0; k < HIDDEN; ++k) {
            hidden[k] += HIDE[k * FILTERS + i] * size;
        }
    }
    for (int k = 0; k < HIDDEN; ++k) {
        hidden[k] = butterfly(max(butterfly(hidden[k]), 0.0));
    }

    vec4 result = vec4(0.0);
    float share = 1.0 / total;
    for (int k = 0; k < FILTERS; ++k) {
        vec4 sum = vec4(0.0);
        for (int i = 0; i < HIDDEN; ++i) {
            sum += GATE[k * HIDDEN + i] * hidden[i];
        }
        result += OUT[k] * butterfly(butterfly(sum) * share * responses[k]);
    }
    return result;
}

// storeCorrectedNode writes the node (x, y), whose sample has the place at for lumaAndAlphaAt and the given columns.
// It fetches its rows afresh, since keeping them from the node above would take registers from the network.
void storeCorrectedNode(int x, int y, ivec2 at, Fold left, Fold middle, Fold right) {
    storeNode(x, y, estimate(loadRow(left, middle, right, y + REACH - 1), loadRow(left, middle, right, y + REACH),
                             loadRow(left, middle, right, y + REACH + 1)));
    storeLayer(x, y, CORRECTION_LAYER, quantize(correction(at), correctionScale, vec4(job.slopeBias)));
}
