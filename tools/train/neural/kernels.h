// The inner loops of the trainer. A tensor is rows of PIXELS floats, STRIDE apart and with zeros on either side. Each
// row is one parity of one quad, for a tile of WIDTH x HEIGHT pixels; row p * quads + i is parity p of quad i.
enum { WIDTH = 48, HEIGHT = 40, PIXELS = WIDTH * HEIGHT, PADDING = 64, STRIDE = 2256, MAX_TERMS = 256 };

// Where a function takes `old`, its result is added to that, unless it is NULL.

// convolve sets y to old + w E(x), where E(x) has `taps` terms for each quad of x, and adds bias to the even parity.
// With dw, it also adds the product of `other` and E(x) to that. Each of y, bias and dw may be NULL.
void convolve(float *y, const float *old, const float *x, const float *w, const float *bias, int outs, int ins, int taps,
              float *dw, const float *other);

void relu(float *y, const float *x, int quads);
void relu_back(float *dx, const float *old, const float *dy, const float *x, int quads);

void gate(float *y, const float *g, const float *r, int quads);
void gate_back(float *dg, float *dr, const float *old, const float *dy, const float *g, const float *r, int quads);

// normalize sets y to the magnitudes of r over their mean plus the noise floor, and inverse to one over that divisor.
// normalize_back returns the gradient of the noise floor.
void normalize(float *y, float *inverse, const float *r, float noise, int quads);
float normalize_back(float *dr, const float *old, const float *dy, const float *y, const float *inverse, const float *r,
                     int quads);

// These two work on one row.
void add_scaled(float *y, const float *x, float factor);
float dot(const float *x, const float *y);
