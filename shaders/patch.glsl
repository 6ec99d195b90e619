// The steps of the bicubic patch: reading a node, evaluating a row of nodes along x, and two such rows along y.
// An entry of a table is the cell's first node and the Hermite basis: for that node's value and slope, then the next one's.

#include "node.glsl"

UNIT(1) uniform sampler2DArray nodes;

// sampleOf returns the sample under a node, along the axis 0 or 1.
int sampleOf(int node, int axis) {
    return node == 0 ? job.beforeFirst[axis] : (node > job.sourceSize[axis] ? job.afterLast[axis] : node - 1);
}

vec4 fetchLayer(sampler2DArray from, ivec2 node, int layer) {
    return texelFetch(from, ivec3(node - job.nodeOrigin, layer), 0);
}

// loadNode takes the node, and the source's texel that holds its f. Nodes have a border, so their window never wraps.
// The slopes stay as they are stored: their scale is in the weights, and their bias is taken off the sums.
Node loadNode(sampler2DArray from, bool corrected, ivec2 at, ivec2 texel) {
#if CHANNELS == 1
    vec4 parts = fetchLayer(from, at, 0);
    Node node = Node(parts[0], parts[1], parts[2], parts[3]);
#else
    Node node;
#if STORES_F
    node.f = Sample(fetchLayer(from, at, F_LAYER));
#else
    node.f = load(source, texel.x, texel.y);
#endif
    node.fx = Sample(fetchLayer(from, at, FX_LAYER));
    node.fy = Sample(fetchLayer(from, at, FY_LAYER));
    node.fxy = Sample(fetchLayer(from, at, FXY_LAYER));
#endif
    if (corrected) {
        vec4 correction = (fetchLayer(from, at, CORRECTION_LAYER) - job.slopeBias) * correctionScale;
        const Sample COLORS = Sample(vec4(1.0, 1.0, 1.0, 0.0));
        node = Node(node.f + COLORS * correction[0], node.fx + COLORS * correction[1], node.fy + COLORS * correction[2],
                    node.fxy + COLORS * correction[3]);
    }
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

// scaled returns an entry's weights for slopes as they are stored.
vec4 scaled(vec4 basis) { return basis * vec4(1.0, job.slopeScale, 1.0, job.slopeScale); }

Sample between(vec4 basis, Section upper, Section lower) {
    return hermite(basis.xy, upper.value, upper.slope) + hermite(basis.zw, lower.value, lower.slope);
}
