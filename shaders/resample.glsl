// One output of a kernel or of a patch, for a fragment, which can share no fetch with its neighbours.

#include "load.glsl"
#include "patch.glsl"

// nextWeight moves an entry's weight for the tap to the front of numbers, which holds the number before it there.
void nextWeight(inout vec4 numbers, sampler2D table, int entry, int tap) {
    if ((tap & 3) != 3) {
        numbers = numbers.yzwx;
    } else if (TAPS == 4 && FINITE == 1) {
        // The weights sum to 1, which spares a fetch. That is not exact enough to tell a weight of 0.
        numbers.x = 1.0 - (numbers.z + numbers.w + numbers.x);
    } else {
        numbers = entryTexel(table, entry, (tap + 1) >> 2);
    }
}

// convolve is the weighted sum of taps.x by taps.y samples.
Sample convolve(sampler2D from, sampler2D across, sampler2D down, ivec2 at, ivec2 taps) {
    vec4 column = entryTexel(across, at.x, 0);
    vec4 rowWeights = entryTexel(down, at.y, 0);
    ivec2 first = ivec2(column.x, rowWeights.x);
    Sample sum = Sample(0.0);
    for (int j = 0; j < taps.y; ++j) {
        nextWeight(rowWeights, down, at.y, j);
        int row = texelY(first.y + j);
        vec4 weights = column;
        Sample filtered = Sample(0.0);
        for (int i = 0; i < taps.x; ++i) {
            nextWeight(weights, across, at.x, i);
            filtered += weigh(weights.x, load(from, texelX(first.x + i), row));
        }
        sum += weigh(rowWeights.x, filtered);
    }
    return sum;
}

// basisOf takes an entry that leaves out the weight of the second node's value, since the two values' sum to 1.
vec4 basisOf(vec4 entry) { return scaled(vec4(entry.yz, 1.0 - entry.y, entry.w)); }

// interpolate is the patch between four nodes.
Sample interpolate(sampler2DArray from, bool corrected, sampler2D across, sampler2D down, ivec2 at) {
    vec4 column = entryTexel(across, at.x, 0);
    vec4 row = entryTexel(down, at.y, 0);
    ivec2 low = ivec2(column.x, row.x);
    ivec4 node = ivec4(low, low + 1);
    ivec4 texel = ivec4(texelOf(ivec2(sampleOf(node.x, 0), sampleOf(node.y, 1))),
                        texelOf(ivec2(sampleOf(node.z, 0), sampleOf(node.w, 1))));
    vec4 basis = basisOf(column);
    float bias = job.slopeBias * (basis.y + basis.w);
    Section upper = section(basis, bias, loadNode(from, corrected, node.xy, texel.xy),
                            loadNode(from, corrected, node.zy, texel.zy));
    Section lower = section(basis, bias, loadNode(from, corrected, node.xw, texel.xw),
                            loadNode(from, corrected, node.zw, texel.zw));
    return between(basisOf(row), upper, lower);
}
