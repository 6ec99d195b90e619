// A kernel of any length along y alone.
//
//     o  |              An invocation writes a strip of up to four outputs (*) of one column. Their taps (|)
//     o  | |            overlap, so it fetches each texel once and adds it to every sum that wants it.
//     o  * | |          A cubic that shrinks costs 7/4 fetches a source texel this way, and 4 otherwise.
//     o  | * | |
//     o  | | * |        Where the taps of neighbours do not overlap, the host makes the strip one row.
//     o    | | *
//     o      | |
//     o        |
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "store.glsl"

const int ROWS = 4;

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= job.count.x) {
        return;
    }
    int entries[ROWS];
    int firsts[ROWS];
    Sample sums[ROWS];
    for (int row = 0; row < ROWS; ++row) {
        entries[row] = min(stripTop() + row, stripBottom() - 1);
        firsts[row] = tableFirst(entries[row]);
        sums[row] = Sample(0.0);
    }
    for (int index = firsts[0]; index < firsts[ROWS - 1] + job.taps.x; ++index) {
        Sample value = load(source, job.skipped + x, texelY(index));
        for (int row = 0; row < ROWS; ++row) {
            sums[row] += weigh(shiftedWeight(entries[row], index - firsts[row]), value);
        }
    }
    for (int y = stripTop(); y < stripBottom(); ++y) {
        store(x, y, sums[0]);
        for (int row = 1; row < ROWS; ++row) {
            sums[row - 1] = sums[row];
        }
    }
}
