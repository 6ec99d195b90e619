// The derivative pass of the method "adaptive": central differences, and beside them the corrections of network.glsl,
// which has the diagram of its taps.
//
// Each invocation slides down one column. It fetches one sample a row for the network, and the group shares the last
// rows' luma and alpha. The invocations at either end of the group only serve their neighbours.
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"
#include "central.glsl"
#include "network.glsl"

// With one row to spare, the next can be written while slower invocations still read the others.
const int RING = TAPS + 1;
shared vec2 lumaAndAlpha[RING][GROUP];

vec2 lumaAndAlphaAt(ivec2 at) { return lumaAndAlpha[at.y & (RING - 1)][at.x]; }

void main() {
    int lane = int(gl_LocalInvocationID.x);
    int x = int(gl_WorkGroupID.x) * (GROUP - 2 * REACH) + lane - REACH;
    bool writes = lane >= REACH && lane < GROUP - REACH && x < job.count.x;
    int last = job.count.x + 2 * REACH - 1;
    Fold left = foldX(clamp(x + REACH - 1, 0, last));
    Fold middle = foldX(min(x + REACH, last));
    Fold right = foldX(min(x + REACH + 1, last));

    int y = stripTop();
    int bottom = stripBottom();
    int next = y;
    do {
        do {
            lumaAndAlpha[next & (RING - 1)][lane] = toLumaAndAlpha(extended(middle, foldY(next)));
        } while (++next < y + TAPS);
        memoryBarrierShared();
        barrier();
        if (writes) {
            storeCorrectedNode(x, y, ivec2(lane, y + REACH), left, middle, right);
        }
    } while (++y < bottom);
}
