// The first pass of the method "neural": it writes the source as floats, with the border that the edge rule gives it. So
// the passes of the network know neither pixel types nor edges, and need no variants for them.
//
//     c b a | a b c d | d c b
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "edge.glsl"
#include "store.glsl"

void main() {
    if (pastLastColumn()) {
        return;
    }
    int x = columnOf(0);
    Fold column = foldX(x);
    for (int y = stripTop(); y < stripBottom(); ++y) {
        store(x, y, extended(column, foldY(y)));
    }
}
