// The bicubic patch, from the nodes (N) that any derivative pass wrote. Each holds f, fx, fy and fxy.
//
//     N-------N   -> upper: the surface and its slope along y, at this column
//     |  *    |
//     |  *    |      Each invocation owns a column of outputs (*). It evaluates a row of nodes along x once and
//     N-------N   -> lower        slides down, so an output within the cell costs four products and no fetch.
//
// An entry of a table is the cell's first node and the Hermite basis: for that node's value and slope, then the
// next one's.
#version 430 core
#include "pass.glsl"
#include "store.glsl"

layout(binding = 0) uniform sampler2DArray nodes;

struct Section {
    Sample value, slope;
};

Sample hermite(vec4 basis, Sample value0, Sample slope0, Sample value1, Sample slope1) {
    return (weigh(basis[0], value0) + weigh(basis[2], value1)) + (weigh(basis[1], slope0) + weigh(basis[3], slope1));
}

#if CHANNELS == 1

Section plainSection(vec4 basis, int left, int right, int row) {
    vec4 a = (texelFetch(nodes, ivec3(left, row, 0), 0) - nodeBias) * nodeScale;
    vec4 b = (texelFetch(nodes, ivec3(right, row, 0), 0) - nodeBias) * nodeScale;
    return Section(hermite(basis, a[0], a[1], b[0], b[1]), hermite(basis, a[2], a[3], b[2], b[3]));
}

#else

vec4 value(int x, int y) { return texelFetch(nodes, ivec3(x, y, 0), 0); }

vec4 slope(int x, int y, int layer) {
    return (texelFetch(nodes, ivec3(x, y, layer), 0) - nodeBias[layer]) * nodeScale[layer];
}

Section plainSection(vec4 basis, int left, int right, int row) {
    return Section(hermite(basis, value(left, row), slope(left, row, 1), value(right, row), slope(right, row, 1)),
                   hermite(basis, slope(left, row, 2), slope(left, row, 3), slope(right, row, 2), slope(right, row, 3)));
}

#endif

Section section(vec4 basis, int left, int right, int row) {
    Section result = plainSection(basis, left, right, row);
#if CORRECTED
    vec4 a = (texelFetch(nodes, ivec3(left, row, CHANNELS), 0) - correctionBias) * correctionScale;
    vec4 b = (texelFetch(nodes, ivec3(right, row, CHANNELS), 0) - correctionBias) * correctionScale;
    Sample colors = Sample(vec4(strength, strength, strength, 0.0));
    result.value += colors * dot(basis, vec4(a.xy, b.xy));
    result.slope += colors * dot(basis, vec4(a.zw, b.zw));
#endif
    return result;
}

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= count.x) {
        return;
    }
    // Nodes have a border of their own, so their window never wraps.
    int left = firstX(x) - windowOrigin.x;
    vec4 basisX = vec4(weightX(x, 0), weightX(x, 1), weightX(x, 2), weightX(x, 3));
    Section upper = Section(Sample(0.0), Sample(0.0));
    Section lower = upper;

    // Each iteration moves down to another cell, then writes the one or more outputs that lie in it.
    int y = stripTop();
    int bottom = stripBottom();
    int next = rowFirst(y);
    do {
        int first = rowFirst(y);
        int end = min(rowRunEnd(y), bottom);
        next = max(next, first);
        do {
            upper = lower;
            lower = section(basisX, left, left + 1, next - windowOrigin.y);
        } while (++next < first + 2);
        do {
            store(x, y, hermite(rowWeights(y, 0), upper.value, upper.slope, lower.value, lower.slope));
        } while (++y < end);
    } while (y < bottom);
}
