// What every derivative pass shares: it reads the source as the edge rule extends it, and writes one node for each
// sample and for a border of one sample. The tables have an entry for each extended sample, halo included:
//
//     entry    0 1 2 3 4 5 6 7        for the row a b c d under reflection, and an estimator that reaches 1
//     sample   b a a b c d d c
//     node       0 1 2 3 4 5
//
// node.glsl says which layer holds what.

#include "load.glsl"
#include "node.glsl"

#if FRAGMENT

layout(location = 0) out vec4 layers[CORRECTION_LAYER + CORRECTED];

// This is a macro since an output takes only a constant index.
#define storeLayer(x, y, layer, texel) layers[layer] = texel

int tableFirst(int entry) { return int(entryTexel(tableX, entry, 0).x); }
float tableWeight(int entry, int tap) { return entryTexel(tableX, entry, 0)[1 + tap]; }
int rowFirst(int entry) { return int(entryTexel(tableY, entry, 0).x); }
vec4 rowWeights(int entry, int part) { return entryTexel(tableY, entry, part).yzwx; }

#else

layout(FORMAT, binding = 0) writeonly restrict uniform image2DArray nodes;

void storeLayer(int x, int y, int layer, vec4 texel) {
    imageStore(nodes, ivec3(job.targetOrigin + ivec2(x, y), layer), texel);
}

#endif

void storeNode(int x, int y, Node node) {
#if CHANNELS == 1
    vec4 scale = vec4(1.0, job.slopeScale, job.slopeScale, job.slopeScale * job.slopeScale);
    storeLayer(x, y, 0, quantize(vec4(node.f, node.fx, node.fy, node.fxy), scale, vec4(0.0, vec3(job.slopeBias))));
#else
    storeLayer(x, y, FX_LAYER, quantize(toTexel(node.fx), vec4(job.slopeScale), vec4(job.slopeBias)));
    storeLayer(x, y, FY_LAYER, quantize(toTexel(node.fy), vec4(job.slopeScale), vec4(job.slopeBias)));
    storeLayer(x, y, FXY_LAYER, quantize(toTexel(node.fxy), vec4(job.slopeScale * job.slopeScale), vec4(job.slopeBias)));
#if STORES_F
    storeLayer(x, y, F_LAYER, quantize(toTexel(node.f)));
#endif
#endif
}

#include "edge.glsl"

// A Row is three samples of a row.
struct Row {
    // The slope is the central difference along x.
    Sample left, middle, right, slope;
};

Sample difference(Sample before, Sample after) { return 0.5 * (after - before); }

Row loadRow(Fold left, Fold middle, Fold right, int entry) {
    Fold fold = foldY(entry);
    Row row = Row(extended(left, fold), extended(middle, fold), extended(right, fold), Sample(0.0));
    row.slope = difference(row.left, row.right);
    return row;
}
