// The pass around an estimator that looks at 3x3 samples, and defines estimate. A fragment fetches all nine.
//
//     o o o   above       Each invocation owns a column of nodes. It keeps three rows in registers and slides
//     o * o   here        down, so a node costs three fetches rather than nine.
//     o o o   below

#if FRAGMENT

void main() {
    ivec2 at = begin(settings[0]);
    Fold left = foldX(at.x);
    Fold middle = foldX(at.x + 1);
    Fold right = foldX(at.x + 2);
    storeNode(at.x, at.y, estimate(loadRow(left, middle, right, at.y), loadRow(left, middle, right, at.y + 1),
                                   loadRow(left, middle, right, at.y + 2)));
}

#else

void main() {
    int x = int(gl_GlobalInvocationID.x);
    if (x >= job.count.x) {
        return;
    }
    Fold left = foldX(x);
    Fold middle = foldX(x + 1);
    Fold right = foldX(x + 2);
    int y = stripTop();
    int bottom = stripBottom();
    Row above = loadRow(left, middle, right, y);
    Row here = loadRow(left, middle, right, y + 1);
    do {
        Row below = loadRow(left, middle, right, y + 2);
        storeNode(x, y, estimate(above, here, below));
        above = here;
        here = below;
    } while (++y < bottom);
}

#endif
