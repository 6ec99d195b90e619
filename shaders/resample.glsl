// One output of a kernel or of a patch, for a fragment, which can share no fetch with its neighbours.

#include "load.glsl"
#include "patch.glsl"

// convolve is the weighted sum of taps.x by taps.y samples.
Sample convolve(sampler2D from, sampler2D across, sampler2D down, ivec2 at, ivec2 taps) {
    ivec2 first = ivec2(entryFirst(across, at.x), entryFirst(down, at.y));
    vec4 firstWeights = entryWeights(across, at.x, 0);
    vec4 rowWeights = vec4(0.0);
    Sample sum = Sample(0.0);
    for (int j = 0; j < taps.y; ++j) {
        if ((j & 3) == 0) {
            rowWeights = entryWeights(down, at.y, j >> 2);
        }
        int row = texelY(first.y + j);
        vec4 weights = firstWeights;
        Sample filtered = Sample(0.0);
        for (int i = 0; i < taps.x; ++i) {
            if ((i & 3) == 0 && i > 0) {
                weights = entryWeights(across, at.x, i >> 2);
            }
            filtered += weigh(weights.x, load(from, texelX(first.x + i), row));
            weights = weights.yzwx;
        }
        sum += weigh(rowWeights.x, filtered);
        rowWeights = rowWeights.yzwx;
    }
    return sum;
}

// interpolate is the patch between four nodes.
Sample interpolate(sampler2DArray from, bool corrected, sampler2D across, sampler2D down, ivec2 at) {
    ivec2 low = ivec2(entryFirst(across, at.x), entryFirst(down, at.y));
    ivec4 node = ivec4(low, low + 1);
    ivec4 texel = ivec4(texelOf(ivec2(sampleOf(node.x, 0), sampleOf(node.y, 1))),
                        texelOf(ivec2(sampleOf(node.z, 0), sampleOf(node.w, 1))));
    vec4 basis = scaled(entryWeights(across, at.x, 0));
    float bias = job.slopeBias * (basis.y + basis.w);
    Section upper = section(basis, bias, loadNode(from, corrected, node.xy, texel.xy),
                            loadNode(from, corrected, node.zy, texel.zy));
    Section lower = section(basis, bias, loadNode(from, corrected, node.xw, texel.xw),
                            loadNode(from, corrected, node.zw, texel.zw));
    return between(scaled(entryWeights(down, at.y, 0)), upper, lower);
}
