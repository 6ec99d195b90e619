// The bicubic patch, from the nodes (N) that any derivative pass wrote. Each has f, fx, fy and fxy.
//
//     N-------N-------N   -> upper: the surface and its slope along y, at each column
//     |     * | *     |
//     |     * | *     |      Each invocation owns one or two columns of outputs (*), in the same cell or in adjoining
//     N-------N-------N   -> lower        ones. It evaluates a row of nodes along x once and slides down, so an output
//                                         within the cell costs four products and no fetch.
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "store.glsl"
#include "patch.glsl"

// basisAt returns the weights of an output for a node's value and slope, which are 0 unless the node is of its cell.
vec2 basisAt(int x, int node) {
    int tap = 2 * (node - tableFirst(x));
    return vec2(shiftedWeight(x, tap), shiftedWeight(x, tap + 1) * job.slopeScale);
}

void main() {
    if (pastLastColumn()) {
        return;
    }
    ivec2 x = ivec2(columnOf(0), columnOf(COLUMNS - 1));
    int left = tableFirst(x[0]);
    // Where both columns are in one cell, the third node is the second again, and has no weight.
    ivec3 node = ivec3(left, left + 1, tableFirst(x[1]) + 1);
    ivec3 texel = ivec3(texelX(sampleOf(node[0], 0)), texelX(sampleOf(node[1], 0)), texelX(sampleOf(node[2], 0)));
    vec4 firstBasis = vec4(basisAt(x[0], left), basisAt(x[0], left + 1));
    vec4 secondBasis = vec4(basisAt(x[1], left), basisAt(x[1], left + 1));
    vec2 thirdBasis = basisAt(x[1], left + 2);
    vec2 bias = job.slopeBias * vec2(firstBasis.y + firstBasis.w, secondBasis.y + secondBasis.w + thirdBasis.y);
    Section none = Section(Sample(0.0), Sample(0.0));
    Section upper[2] = Section[](none, none);

    // Each iteration evaluates a row of nodes, then writes the rows of outputs, if any, in the cells above it.
    int y = stripTop();
    int bottom = stripBottom();
    int next = rowFirst(y);
    do {
        int row = texelY(sampleOf(next, 1));
        Node a = loadNode(nodes, CORRECTED == 1, ivec2(node[0], next), ivec2(texel[0], row));
        Node b = loadNode(nodes, CORRECTED == 1, ivec2(node[1], next), ivec2(texel[1], row));
        Section lower[2] = Section[](section(firstBasis, bias[0], a, b), section(secondBasis, bias[1], a, b));
#if COLUMNS == 2
        Node c = loadNode(nodes, CORRECTED == 1, ivec2(node[2], next), ivec2(texel[2], row));
        lower[1].value += hermite(thirdBasis, c.f, c.fx);
        lower[1].slope += hermite(thirdBasis, c.fy, c.fxy);
#endif
        if (rowFirst(y) < next) {
            int end = min(rowRunEnd(y), bottom);
            do {
                vec4 down = scaled(rowWeights(y, 0));
                store(x[0], y, between(down, upper[0], lower[0]));
#if COLUMNS == 2
                store(x[1], y, between(down, upper[1], lower[1]));
#endif
            } while (++y < end);
        }
        upper = lower;
        next = max(next + 1, rowFirst(min(y, bottom - 1)));
    } while (y < bottom);
}
