// The bicubic patch, from the nodes (N) that any derivative pass wrote. Each has f, fx, fy and fxy.
//
//     N-------N-------N   -> upper: the surface and its slope along y, at each column
//     |     * | *     |
//     |     * | *     |      Each invocation owns one or two columns of outputs (*), in the same cell or in adjoining
//     N-------N-------N   -> lower        ones. It evaluates a row of nodes along x once and slides down, so an output
//                                         within the cell costs four products and no fetch.
//
// An entry of a table is the cell's first node and the Hermite basis: for that node's value and slope, then the
// next one's.
#version 430 core
#include "pass.glsl"
#include "load.glsl"
#include "store.glsl"
#include "node.glsl"

layout(binding = 1) uniform sampler2DArray nodes;

// sampleOf returns the sample under a node, along the axis 0 or 1.
int sampleOf(int node, int axis) {
    return node == 0 ? job.beforeFirst[axis] : (node > job.sourceSize[axis] ? job.afterLast[axis] : node - 1);
}

vec4 fetchLayer(ivec2 node, int layer) { return texelFetch(nodes, ivec3(node - job.nodeOrigin, layer), 0); }

// loadNode takes the node, and the source's texel that holds its f. Nodes have a border, so their window never wraps.
// The slopes stay as they are stored: their scale is in the weights, and their bias is taken off the sums.
Node loadNode(ivec2 at, ivec2 texel) {
#if CHANNELS == 1
    vec4 parts = fetchLayer(at, 0);
    Node node = Node(parts[0], parts[1], parts[2], parts[3]);
#else
    Node node;
#if STORES_F
    node.f = Sample(fetchLayer(at, F_LAYER));
#else
    node.f = load(texel.x, texel.y);
#endif
    node.fx = Sample(fetchLayer(at, FX_LAYER));
    node.fy = Sample(fetchLayer(at, FY_LAYER));
    node.fxy = Sample(fetchLayer(at, FXY_LAYER));
#endif
#if CORRECTED
    vec4 correction = (fetchLayer(at, CORRECTION_LAYER) - job.slopeBias) * correctionScale;
    const Sample COLORS = Sample(vec4(1.0, 1.0, 1.0, 0.0));
    node = Node(node.f + COLORS * correction[0], node.fx + COLORS * correction[1], node.fy + COLORS * correction[2],
                node.fxy + COLORS * correction[3]);
#endif
    return node;
}

// A Section is the surface and its slope along y, at one column of a row of nodes.
struct Section {
    Sample value, slope;
};

Sample hermite(vec2 basis, Sample value, Sample slope) { return weigh(basis[0], value) + weigh(basis[1], slope); }

// The bias is what the stored slopes' own adds to the value. It adds slopeBias more to the slope.
Section section(vec4 basis, float bias, Node left, Node right) {
    return Section(hermite(basis.xy, left.f, left.fx) + hermite(basis.zw, right.f, right.fx) - bias,
                   hermite(basis.xy, left.fy, left.fxy) + hermite(basis.zw, right.fy, right.fxy) - (bias + job.slopeBias));
}

void write(int x, int y, Section upper, Section lower) {
    vec4 basis = rowWeights(y, 0) * vec4(1.0, job.slopeScale, 1.0, job.slopeScale);
    store(x, y, hermite(basis.xy, upper.value, upper.slope) + hermite(basis.zw, lower.value, lower.slope));
}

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
        Node a = loadNode(ivec2(node[0], next), ivec2(texel[0], row));
        Node b = loadNode(ivec2(node[1], next), ivec2(texel[1], row));
        Section lower[2] = Section[](section(firstBasis, bias[0], a, b), section(secondBasis, bias[1], a, b));
#if COLUMNS == 2
        Node c = loadNode(ivec2(node[2], next), ivec2(texel[2], row));
        lower[1].value += hermite(thirdBasis, c.f, c.fx);
        lower[1].slope += hermite(thirdBasis, c.fy, c.fxy);
#endif
        if (rowFirst(y) < next) {
            int end = min(rowRunEnd(y), bottom);
            do {
                write(x[0], y, upper[0], lower[0]);
#if COLUMNS == 2
                write(x[1], y, upper[1], lower[1]);
#endif
            } while (++y < end);
        }
        upper = lower;
        next = max(next + 1, rowFirst(min(y, bottom - 1)));
    } while (y < bottom);
}
