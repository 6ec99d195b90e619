// The derivatives of the method "adaptive": central differences, and beside them a small neural network's corrections
// to f, fx, fy and fxy. The patch pass adds those, at the strength for its scale. Package adaptive explains the quads.
//
//         o o o           Each invocation slides down one column. It fetches one sample a row for the network, and the
//       o o o o o         group shares the last rows' luma and alpha. The invocations at either end of the group only
//     o o o o o o o       serve their neighbours.
//     o o o * o o o
//     o o o o o o o       The host defines OFFSETS, FILTERS, HIDDEN, EPSILON, and the weights of the four layers.
//       o o o o o
//         o o o
#version 430 core
#include "pass.glsl"
#include "derivative.glsl"
#include "central.glsl"

const int REACH = TAPS / 2;
const int INPUTS = OFFSETS.length();

// With one row to spare, the next can be written while slower invocations still read the others.
const int RING = TAPS + 1;
shared vec2 lumaAndAlpha[RING][GROUP];

vec2 toLumaAndAlpha(Sample color) {
#if CHANNELS == 1
    return vec2(color, 1.0);
#else
    return vec2(dot(color.rgb, vec3(0.299, 0.587, 0.114)), job.weighted != 0 ? color.a : 1.0);
#endif
}

vec4 butterfly(vec4 quad) {
    vec4 pairs = quad.xxzz + vec4(1.0, -1.0, 1.0, -1.0) * quad.yyww;
    return pairs.xyxy + vec4(1.0, 1.0, -1.0, -1.0) * pairs.zwzw;
}

// A neighbour of the same colour as the centre differs by 0, whatever the two alphas.
float contrast(vec2 centre, int lane, int entry) {
    vec2 neighbour = lumaAndAlpha[entry & (RING - 1)][lane];
#if CHANNELS == 1
    return neighbour.x - centre.x;
#else
    precise float crossed = centre.y * neighbour.x - centre.x * neighbour.y;
    return crossed;
#endif
}

vec4 correction(int lane, int entry) {
    vec2 centre = lumaAndAlpha[entry & (RING - 1)][lane];
    centre /= max(abs(centre.y), 1.0);

    // Each input is added to every filter as soon as it is read, and each response to every hidden unit. So only the
    // responses and the hidden units are in registers together.
    vec4 responses[FILTERS];
    for (int k = 0; k < FILTERS; ++k) {
        responses[k] = vec4(0.0);
    }
    for (int i = 0; i < INPUTS; ++i) {
        ivec2 o = OFFSETS[i];
        vec4 quad = butterfly(vec4(contrast(centre, lane + o.x, entry + o.y), contrast(centre, lane - o.x, entry + o.y),
                                   contrast(centre, lane + o.x, entry - o.y), contrast(centre, lane - o.x, entry - o.y)));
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

void main() {
    int lane = int(gl_LocalInvocationID.x);
    int x = int(gl_WorkGroupID.x) * (GROUP - 2 * REACH) + lane - REACH;
    bool writes = lane >= REACH && lane < GROUP - REACH && x < job.count.x;
    int last = job.count.x + 2 * REACH - 1;
    Fold left = foldX(clamp(x + REACH - 1, 0, last));
    Fold middle = foldX(min(x + REACH, last));
    Fold right = foldX(min(x + REACH + 1, last));

    int y = stripTop();
    int bottom = stripBottom();
    int next = y;
    do {
        do {
            lumaAndAlpha[next & (RING - 1)][lane] = toLumaAndAlpha(extended(middle, foldY(next)));
        } while (++next < y + TAPS);
        memoryBarrierShared();
        barrier();
        if (writes) {
            // These rows are fetched again for each node, since keeping them would take registers from the network.
            int entry = y + REACH;
            storeNode(x, y, centralDifferences(loadRow(left, middle, right, entry - 1), loadRow(left, middle, right, entry),
                                               loadRow(left, middle, right, entry + 1)));
            storeLayer(x, y, CORRECTION_LAYER, quantize(correction(lane, entry), correctionScale, vec4(job.slopeBias)));
        }
    } while (++y < bottom);
}
