// The derivatives of the method "spline": the slope at i is the sum of stencil[k-1] * (f[i+k] - f[i-k]), for k up
// to REACH, along y, along x, and for fxy along both.
//
//     | | | | | | | | | |     Each invocation slides down one column with TAPS samples in registers, which gives
//     o o o * * * * o o o     f and fy for one fetch a row. The group then shares that row, and the same stencil
//     | | | | | | | | | |     along it gives fx from f, and fxy from fy.
//     <--->         <--->
//     REACH         REACH     The invocations at either end (o) only serve their neighbours.
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"

const int REACH = TAPS / 2;

shared Sample values[GROUP];
shared Sample slopes[GROUP];

float stencilAt(int offset) { return stencil[(offset - 1) >> 2][(offset - 1) & 3]; }

void main() {
    int lane = int(gl_LocalInvocationID.x);
    int x = int(gl_WorkGroupID.x) * (GROUP - 2 * REACH) + lane - REACH;
    bool writes = lane >= REACH && lane < GROUP - REACH && x < job.count.x;
    Fold column = foldX(min(x + REACH, job.count.x + 2 * REACH - 1));
    Sample samples[TAPS];
    for (int tap = 0; tap < TAPS; ++tap) {
        samples[tap] = Sample(0.0);
    }

    int y = stripTop();
    int next = y;
    do {
        do {
            for (int tap = 1; tap < TAPS; ++tap) {
                samples[tap - 1] = samples[tap];
            }
            samples[TAPS - 1] = extended(column, foldY(next));
        } while (++next < y + TAPS);
        Node node = Node(samples[REACH], Sample(0.0), Sample(0.0), Sample(0.0));
        for (int offset = REACH; offset > 0; --offset) {
            node.fy += stencilAt(offset) * (samples[REACH + offset] - samples[REACH - offset]);
        }
        values[lane] = node.f;
        slopes[lane] = node.fy;
        memoryBarrierShared();
        barrier();
        if (writes) {
            for (int offset = REACH; offset > 0; --offset) {
                node.fx += stencilAt(offset) * (values[lane + offset] - values[lane - offset]);
                node.fxy += stencilAt(offset) * (slopes[lane + offset] - slopes[lane - offset]);
            }
            storeNode(x, y, node);
        }
        barrier();
    } while (++y < stripBottom());
}
