// What every pass shares, be it a compute or a fragment shader. The host defines these macros:
//
//     FRAGMENT     1 in a fragment shader
//     CHANNELS     1, 2 or 4
//     MAX_CODE     the largest integer that the target holds, or 0 for floats
//     TO_ALPHA     1 if colour is clamped to alpha
//     STRAIGHT     1 if loadSteps or storeSteps may multiply or divide by alpha
//     LINEAR       1 if they may include the sRGB transfer too
//     FINITE       1 if the samples come from integers, and so are never NaN or infinite
//     TAPS         samples along each axis of a kernel or an estimator, where that is fixed
//     STORES_F     1 if the nodes hold f, which is otherwise read from the source
//     CORRECTED    1 if the nodes have a layer of corrections
//     EXTRAPOLATE  1 if a sample past the border is a sum of several
//
// Files that fragment shaders include keep to what GLSL 3.30 and GLSL ES 3.00 share.

// A window may run off one end of a wrapped axis and on at the other. Only taps of weight 0 meet the clamp.
int texelOf(int index, int origin, int extent, int period) {
    int texel = index - origin;
    texel += texel < 0 ? period : (texel >= period ? -period : 0);
    return clamp(texel, 0, extent - 1);
}

ivec2 texelOf(ivec2 index) {
    return job.sourceOffset + ivec2(texelOf(index.x, job.windowOrigin.x, job.windowSize.x, job.sourceSize.x),
                                    texelOf(index.y, job.windowOrigin.y, job.windowSize.y, job.sourceSize.y));
}

int texelX(int index) { return texelOf(ivec2(index)).x; }
int texelY(int index) { return texelOf(ivec2(index)).y; }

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

vec3 decodeSRGB(vec3 color) {
    return mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThanEqual(color, vec3(0.04045)));
}
