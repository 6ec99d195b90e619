// What every pass shares. A dispatch fills one rectangle of the target from one window of the source:
//
//     source plane                          target texture
//     +----------------------+              +-----------------+
//     |  windowOrigin        |              |  targetOrigin   |
//     |    +----------+      |   tables     |    +-------+    |
//     |    | texture  |      |  --------->  |    | count |    |
//     |    +----------+      |              |    +-------+    |
//     +----------------------+              +-----------------+
//
// The host defines these macros:
//
//     GROUP        invocations in a work group, side by side along x
//     COLUMNS      columns of outputs that one invocation writes: 1, or 2 where neighbours share their samples
//     CHANNELS     1, 2 or 4
//     FORMAT       the target's image format
//     MAX_CODE     the largest integer that it holds, or 0 for floats
//     TO_ALPHA     1 if colour is clamped to alpha
//     STRAIGHT     1 if loadSteps or storeSteps may multiply or divide by alpha
//     LINEAR       1 if they may include the sRGB transfer too
//     FINITE       1 if the samples come from integers, and so are never NaN or infinite
//     TAPS         rows that a sliding window holds
//     STORES_F     1 if the nodes hold f, which is otherwise read from the source
//     CORRECTED    1 if the nodes have a layer of corrections
//     ROW_VECTORS  the length of rowTable
//     ROW_WEIGHTS  vectors of weights in an entry of it
//     EXTRAPOLATE  1 if a sample past the border is a sum of several

layout(local_size_x = GROUP, local_size_y = 1, local_size_z = 1) in;

struct Settings {
    ivec2 targetOrigin;
    ivec2 count;
    ivec2 windowOrigin;
    ivec2 windowSize;
    ivec2 sourceSize;
    ivec2 nodeOrigin;  // of the patch pass's window of nodes
    ivec2 beforeFirst; // the samples that stand for -1 and for sourceSize under the edge rule
    ivec2 afterLast;
    int taps;        // weights in an entry of the table in the buffer
    int strip;       // rows that one invocation writes
    int loadSteps;
    int storeSteps;
    int skipped;     // texels of the window before the first output, along an axis with no table
    int weighted;    // 0 if the fourth channel is not alpha
    // A slope is (texel - slopeBias) * slopeScale, and fxy has that scale twice. The derivative pass gets its inverse.
    float slopeScale;
    float slopeBias;
};

// The layout is that of Parameters in the engine.
layout(std140, binding = 0) uniform Parameters {
    Settings settings;
    vec4 stencil[3];
    vec4 correctionScale;
    // A pass that slides has its table for y here, where all of a work group reads one entry at once. That is what
    // constant memory is fastest at. Entries come in pairs: one vector with each one's first sample and the next entry
    // that has another, then ROW_WEIGHTS vectors of weights for each.
    ivec4 rowTable[ROW_VECTORS];
};

// This copy is read once, ahead of any loop. Not every compiler moves a uniform's load out of one.
Settings job = settings;

// A table has an entry for each column or row of the dispatch: the first sample that it reads, then its weights.
// They are computed on the host in float64, since a float32 position drifts along a long row.
// The buffer holds the table for x, but in vertical.comp the one for y.
layout(std430, binding = 0) readonly restrict buffer Table { int table[]; };

int tableFirst(int entry) { return table[entry * (job.taps + 1)]; }
float tableWeight(int entry, int tap) { return intBitsToFloat(table[entry * (job.taps + 1) + 1 + tap]); }

// shiftedWeight is tableWeight for a tap that may be outside the entry, where the weight is 0.
float shiftedWeight(int entry, int tap) {
    int inside = clamp(tap, 0, job.taps - 1);
    float weight = tableWeight(entry, inside);
    return tap == inside ? weight : 0.0;
}

int rowPair(int entry) { return (entry >> 1) * (2 * ROW_WEIGHTS + 1); }
int rowFirst(int entry) { return rowTable[rowPair(entry)][(entry & 1) * 2]; }
int rowRunEnd(int entry) { return rowTable[rowPair(entry)][(entry & 1) * 2 + 1]; }

vec4 rowWeights(int entry, int part) {
    return intBitsToFloat(rowTable[rowPair(entry) + 1 + (entry & 1) * ROW_WEIGHTS + part]);
}

// A window may run off one end of a wrapped axis and on at the other. Only taps of weight 0 meet the clamp.
int texelOf(int index, int origin, int extent, int period) {
    int texel = index - origin;
    texel += texel < 0 ? period : (texel >= period ? -period : 0);
    return clamp(texel, 0, extent - 1);
}

int texelX(int index) { return texelOf(index, job.windowOrigin.x, job.windowSize.x, job.sourceSize.x); }
int texelY(int index) { return texelOf(index, job.windowOrigin.y, job.windowSize.y, job.sourceSize.y); }

// These depend on the work group alone, so that all its invocations take the same path down the strip.
int stripTop() { return int(gl_WorkGroupID.y) * job.strip; }
int stripBottom() { return min(stripTop() + job.strip, job.count.y); }

// columnOf returns the output that the invocation writes in its given column. At an odd width, the last is written twice.
int columnOf(int column) { return min(int(gl_GlobalInvocationID.x) * COLUMNS + column, job.count.x - 1); }
bool pastLastColumn() { return int(gl_GlobalInvocationID.x) * COLUMNS >= job.count.x; }

#if CHANNELS == 1
#define Sample float
#elif CHANNELS == 2
#define Sample vec2
#else
#define Sample vec4
#endif

#if FINITE
Sample weigh(float weight, Sample value) { return weight * value; }
#else
// A weight of 0 marks a sample out of reach, whose NaN or infinity must not spread.
Sample weigh(float weight, Sample value) { return weight * (weight != 0.0 ? value : Sample(0.0)); }
#endif

vec4 toTexel(float value) { return vec4(value); }
vec4 toTexel(vec2 value) { return value.xyxy; }
vec4 toTexel(vec4 value) { return value; }

// quantize returns value * scale + bias, for a bias that the target's format holds exactly. It rounds to the nearest
// integer of that format, since OpenGL lets a store take either neighbour. With an eighth of a level added, a driver
// that truncates gets that integer too.
vec4 quantize(vec4 value, vec4 scale, vec4 bias) {
#if MAX_CODE
    const float LEVEL = 1.0 / float(MAX_CODE);
    return roundEven(value * (scale * float(MAX_CODE))) * LEVEL + (bias + 0.125 * LEVEL);
#else
    return value * scale + bias;
#endif
}

vec4 quantize(vec4 value) { return MAX_CODE == 0 ? value : quantize(value, vec4(1.0), vec4(0.0)); }

// The bits of loadSteps and storeSteps, as in plan.Steps.
const int DIVIDE = 1;
const int TRANSFER = 2;
const int MULTIPLY = 4;

vec3 divideByAlpha(vec4 color) { return color.a > 0.0 ? color.rgb / color.a : vec3(0.0); }
