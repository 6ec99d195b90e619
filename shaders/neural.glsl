// What the passes of the method "neural" share, after extend.comp. Package neural has the formulas.
//
//     source -> extend.comp -> stage.comp, five times -> neural.comp  -> patch.comp
//                                                     or denoise.comp -> the passes of "patch", where an axis shrinks
//
// An invocation writes one sample. A work group is a block, so that most of the neighbours that it reads are its own,
// and come from the first cache. There are no tables: windowOrigin and nodeOrigin are the corners of the two inputs,
// counted from the first output.

// The host writes the network's constants and, for a stage, its weights.
#include <neural>
#include "contrast.glsl"

// The last stage writes a layer for the correction of each of f, fx, fy and fxy, and then this one.
const int NOISE_LAYER = 4;

ivec2 position() {
    const uint WIDTH = GROUP / BLOCK_ROWS;
    return ivec2(gl_WorkGroupID.xy * uvec2(WIDTH, BLOCK_ROWS) +
                 uvec2(gl_LocalInvocationID.x % WIDTH, gl_LocalInvocationID.x / WIDTH));
}

bool isOutside(ivec2 at) { return any(greaterThanEqual(at, job.count)); }

// The result of the stage before. The result of extend.comp is in source.
UNIT(1) uniform sampler2DArray previous;

Sample sampleAt(ivec2 at) { return Sample(texelFetch(source, at - job.windowOrigin, 0)); }
vec4 previousAt(ivec2 at, int layer) { return texelFetch(previous, ivec3(at - job.nodeOrigin, layer), 0); }

// fade is the factor on a sample's outputs, which goes to 0 with its alpha.
float fade(Sample color) { return min(abs(toLumaAndAlpha(color).y) / MIN_ALPHA, 1.0); }

// contrastScale is the factor on a sample's contrasts.
float contrastScale(vec2 centre) { return 1.0 / max(abs(centre.y), MIN_ALPHA); }

// addToColors leaves alpha as it is.
float addToColors(float color, vec3 change) { return color + change.r; }
vec4 addToColors(vec4 color, vec3 change) { return vec4(color.rgb + change, color.a); }

// With no denoising, the network has not run on the ring of samples around the nodes.
Sample denoisedAt(ivec2 at) {
    Sample color = sampleAt(at);
    if (job.denoise > 0.0) {
        color = addToColors(color, vec3(job.denoise * fade(color) * previousAt(at, NOISE_LAYER).r));
    }
    return color;
}
