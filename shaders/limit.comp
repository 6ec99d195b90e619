// Anti-ringing, which limit.glsl explains.
//
//     o       o
//         *          An invocation writes a strip of one column. Outputs between the same source rows share one range.
//         *
//     o       o
#version 430 core
#include "compute.glsl"
#include "limit.glsl"
#include "store.glsl"

void main() {
    if (pastLastColumn()) {
        return;
    }
    int x = columnOf(0);
    Span across = spanOf(tableFirst(x), vec3(tableWeight(x, 0), tableWeight(x, 1), tableWeight(x, 2)));
    Range range = Range(vec4(0.0), vec4(0.0));
    ivec2 rows = ivec2(0);
    for (int y = stripTop(); y < stripBottom(); ++y) {
        Span down = spanOf(rowFirst(y), rowWeights(y, 0).xyz);
        if (rows != ivec2(down.first, down.count)) {
            rows = ivec2(down.first, down.count);
            range = rangeOf(across, down);
        }
        store(x, y, Sample(resultOf(range, max(across.kind, down.kind), ivec2(x, y))));
    }
}
