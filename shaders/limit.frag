// Anti-ringing, which limit.glsl explains.
//
//     o       o
//         *
//     o       o
#version 330 core
#include "fragment.glsl"
#include "limit.glsl"
#include "store.glsl"

void main() {
    ivec2 at = begin(settings[0]);
    vec4 column = entryTexel(tableX, at.x, 0);
    vec4 row = entryTexel(tableY, at.y, 0);
    Span across = spanOf(int(column.x), column.yzw);
    Span down = spanOf(int(row.x), row.yzw);
    store(resultOf(rangeOf(across, down), max(across.kind, down.kind), at), CHANNELS);
}
