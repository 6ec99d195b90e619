// A short kernel in one pass, from the source texture. With TAPS = 4 and COLUMNS = 2:
//
//     o   o   o   o   o   -> rows[0]     Each invocation owns one or two columns of outputs (*), whose taps start at
//     o   o   o   o   o   -> rows[1]     most one sample apart. It filters a source row along x once, keeps the last
//           * *                          TAPS results in registers, and slides down. Doubling the size costs
//           * *                          (TAPS + 1) / 4 fetches an output, and TAPS - 1 or TAPS more rows at the top
//     o   o   o   o   o   -> rows[2]     of the strip, where the direct sum would cost TAPS * TAPS.
//     o   o   o   o   o   -> rows[3]
#version 430 core
#include "compute.glsl"
#include "load.glsl"
#include "store.glsl"

const int SPAN = TAPS + COLUMNS - 1;

struct Column {
    int x;
    // The weights for the invocation's SPAN samples. Those of its first column end in a 0.
    float weights[SPAN];
    Sample rows[TAPS];
};

Column newColumn(int x, int left) {
    Column column;
    column.x = x;
    for (int tap = 0; tap < SPAN; ++tap) {
        column.weights[tap] = shiftedWeight(x, left + tap - tableFirst(x));
    }
    for (int tap = 0; tap < TAPS; ++tap) {
        column.rows[tap] = Sample(0.0);
    }
    return column;
}

// addRow filters the first so many samples along x, and moves the column's window down.
void addRow(inout Column column, Sample samples[SPAN], int used) {
    Sample filtered = weigh(column.weights[0], samples[0]);
    for (int tap = 1; tap < used; ++tap) {
        filtered += weigh(column.weights[tap], samples[tap]);
    }
    for (int tap = 1; tap < TAPS; ++tap) {
        column.rows[tap - 1] = column.rows[tap];
    }
    column.rows[TAPS - 1] = filtered;
}

void write(Column column, int y) {
    Sample sum = weigh(rowWeights(y, 0)[0], column.rows[0]);
    for (int tap = 1; tap < TAPS; ++tap) {
        sum += weigh(rowWeights(y, tap / 4)[tap % 4], column.rows[tap]);
    }
    store(column.x, y, sum);
}

void main() {
    if (pastLastColumn()) {
        return;
    }
    int left = tableFirst(columnOf(0));
    int texels[SPAN];
    for (int tap = 0; tap < SPAN; ++tap) {
        texels[tap] = texelX(left + tap);
    }
    Column first = newColumn(columnOf(0), left);
    Column second = newColumn(columnOf(COLUMNS - 1), left);

    // Each iteration moves the window down by one row or more, then writes the one or more rows of outputs that lie in it.
    int y = stripTop();
    int bottom = stripBottom();
    int next = rowFirst(y);
    do {
        int top = rowFirst(y);
        int end = min(rowRunEnd(y), bottom);
        next = max(next, top);
        do {
            int row = texelY(next);
            Sample samples[SPAN];
            for (int tap = 0; tap < SPAN; ++tap) {
                samples[tap] = load(source, texels[tap], row);
            }
            addRow(first, samples, TAPS);
            addRow(second, samples, SPAN);
        } while (++next < top + TAPS);
        do {
            write(first, y);
#if COLUMNS == 2
            write(second, y);
#endif
        } while (++y < end);
    } while (y < bottom);
}
