// A short kernel in one pass, from the source texture. With TAPS = 4:
//
//     o   o   o   o   -> rows[0]     Each invocation owns a column of outputs (*). It filters a source row along
//     o   o   o   o   -> rows[1]     x once, keeps the last TAPS results in registers, and slides down.
//           *                        Doubling the size costs TAPS / 2 fetches an output, and TAPS - 1 or TAPS more
//           *                        rows at the top of the strip, where the direct sum would cost TAPS * TAPS.
//     o   o   o   o   -> rows[2]
//     o   o   o   o   -> rows[3]
#version 430 core
#include "pass.glsl"
#include "load.glsl"
#include "store.glsl"

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= count.x) {
        return;
    }
    int columns[TAPS];
    float weights[TAPS];
    Sample rows[TAPS];
    int left = firstX(x);
    for (int tap = 0; tap < TAPS; ++tap) {
        columns[tap] = texelX(left + tap);
        weights[tap] = weightX(x, tap);
        rows[tap] = Sample(0.0);
    }

    // Each iteration moves the window down by one row or more, then writes the one or more outputs that lie in it.
    int y = stripTop();
    int bottom = stripBottom();
    int next = rowFirst(y);
    do {
        int first = rowFirst(y);
        int end = min(rowRunEnd(y), bottom);
        next = max(next, first);
        do {
            int row = texelY(next);
            Sample filtered = Sample(0.0);
            for (int tap = 0; tap < TAPS; ++tap) {
                filtered += weigh(weights[tap], load(columns[tap], row));
            }
            for (int tap = 1; tap < TAPS; ++tap) {
                rows[tap - 1] = rows[tap];
            }
            rows[TAPS - 1] = filtered;
        } while (++next < first + TAPS);
        do {
            Sample sum = Sample(0.0);
            for (int tap = 0; tap < TAPS; ++tap) {
                sum += weigh(rowWeights(y, tap / 4)[tap % 4], rows[tap]);
            }
            store(x, y, sum);
        } while (++y < end);
    } while (y < bottom);
}
