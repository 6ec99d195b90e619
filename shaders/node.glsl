// A node is a sample and its derivatives. This is how a texture array holds one:
//
//     one channel     layer 0: (f, fx, fy, fxy)
//     more channels   layer 0: fx    1: fy    2: fxy    3: f, only with STORES_F
//
// Corrections, where there are any, are the components of one more layer.

struct Node {
    Sample f, fx, fy, fxy;
};

const int FX_LAYER = 0;
const int FY_LAYER = 1;
const int FXY_LAYER = 2;
const int F_LAYER = 3;
const int CORRECTION_LAYER = CHANNELS == 1 ? 1 : 3 + STORES_F;
