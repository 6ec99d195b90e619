// What every compute pass shares: its work groups and its tables. The host defines these macros too:
//
//     GROUP        invocations in a work group, side by side along x
//     BLOCK_ROWS   rows that a work group covers instead, in the passes of neural.glsl
//     COLUMNS      columns of outputs that one invocation writes: 1, or 2 where neighbours share their samples
//     FORMAT       the target's image format
//     ROW_VECTORS  the length of rowTable
//     ROW_WEIGHTS  vectors of weights in an entry of it

layout(local_size_x = GROUP, local_size_y = 1, local_size_z = 1) in;

#define UNIT(n) layout(binding = n)

#include "settings.glsl"

// The layout is that of Parameters in the engine.
layout(std140, binding = 0) uniform Parameters {
    SHARED_PARAMETERS
    // A pass that slides has its table for y here, where all of a work group reads one entry at once. That is what
    // constant memory is fastest at. Entries come in pairs: one vector with each one's first sample and the next entry
    // that has another, then ROW_WEIGHTS vectors of weights for each.
    ivec4 rowTable[ROW_VECTORS];
};

// This copy is read once, ahead of any loop. Not every compiler moves a uniform's load out of one.
Settings job = settings[0];

// The buffer holds the table for x, but in vertical.comp the one for y. Either way its length of entry is taps.x.
layout(std430, binding = 0) readonly restrict buffer Table { int table[]; };

int tableFirst(int entry) { return table[entry * (job.taps.x + 1)]; }
float tableWeight(int entry, int tap) { return intBitsToFloat(table[entry * (job.taps.x + 1) + 1 + tap]); }

// shiftedWeight is tableWeight for a tap that may be outside the entry, where the weight is 0.
float shiftedWeight(int entry, int tap) {
    int inside = clamp(tap, 0, job.taps.x - 1);
    float weight = tableWeight(entry, inside);
    return tap == inside ? weight : 0.0;
}

int rowPair(int entry) { return (entry >> 1) * (2 * ROW_WEIGHTS + 1); }
int rowFirst(int entry) { return rowTable[rowPair(entry)][(entry & 1) * 2]; }
int rowRunEnd(int entry) { return rowTable[rowPair(entry)][(entry & 1) * 2 + 1]; }

vec4 rowWeights(int entry, int part) {
    return intBitsToFloat(rowTable[rowPair(entry) + 1 + (entry & 1) * ROW_WEIGHTS + part]);
}

// These depend on the work group alone, so that all its invocations take the same path down the strip.
int stripTop() { return int(gl_WorkGroupID.y) * job.strip; }
int stripBottom() { return min(stripTop() + job.strip, job.count.y); }

// columnOf returns the output that the invocation writes in its given column. At an odd width, the last is written twice.
int columnOf(int column) { return min(int(gl_GlobalInvocationID.x) * COLUMNS + column, job.count.x - 1); }
bool pastLastColumn() { return int(gl_GlobalInvocationID.x) * COLUMNS >= job.count.x; }

#include "pass.glsl"
