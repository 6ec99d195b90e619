// The parameters of a pass. It fills one rectangle of the target from one window of the source:
//
//     source plane                          target texture
//     +----------------------+              +-----------------+
//     |  windowOrigin        |              |  targetOrigin   |
//     |    +----------+      |   tables     |    +-------+    |
//     |    | texture  |      |  --------->  |    | count |    |
//     |    +----------+      |              |    +-------+    |
//     +----------------------+              +-----------------+
//
// A table has an entry for each column or row of the rectangle: the first sample that it reads, then its weights.
// They are computed on the host in float64, since a float32 position drifts along a long row.

struct Settings {
    ivec2 targetOrigin;
    ivec2 count;
    ivec2 windowOrigin;
    ivec2 windowSize;
    ivec2 sourceSize;
    ivec2 sourceOffset; // the texel of the window's corner, which is not 0 in an isolated crop
    ivec2 nodeOrigin;   // of the patch pass's window of nodes; for anti-ringing, the rectangle's corner in its plain result
    ivec2 beforeFirst;  // the samples that stand for -1 and for sourceSize under the edge rule
    ivec2 afterLast;
    ivec2 taps;         // weights in an entry of each table
    int strip;          // rows that one invocation writes
    int direction;      // 1, or -1 if rows go down from targetOrigin
    int loadSteps;
    int storeSteps;
    int skipped;        // the texel of the first output, along an axis with no table
    int weighted;       // 0 if the fourth channel is not alpha
    int channel;        // which of a texture's first two a pass with one channel reads
    // A slope is (texel - slopeBias) * slopeScale, and fxy has that scale twice. The derivative pass gets its inverse.
    float slopeScale;
    float slopeBias;
    float denoise;      // these two are the factors on the outputs of the network of "neural"
    float strength;
    float keptExcess;   // 1 minus the strength of anti-ringing
};

// The start of the uniform block. Only frame.frag has more than one Settings, for Y, Cb and Cr. The matrix takes
// (Y, Cb, Cr, 1) to RGB, and the biases are for stage.comp.
#define SHARED_PARAMETERS Settings settings[3]; vec4 stencil[3]; vec4 correctionScale; mat3x4 matrix; vec4 biases[6];
