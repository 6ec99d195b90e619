// What every fragment pass shares. The host draws one triangle over the viewport, and a fragment is one output.
// In OpenGL ES it replaces the #version line.

precision highp float;
precision highp int;
precision highp sampler2D;
precision highp sampler2DArray;

// Neither of these is in the language yet. The host gives each sampler its unit by name.
#define UNIT(n)
#define precise

#include "settings.glsl"

layout(std140) uniform Parameters {
    SHARED_PARAMETERS
};

Settings job;

// begin selects the settings, and returns the fragment's place in the rectangle.
ivec2 begin(Settings chosen) {
    job = chosen;
    return (ivec2(gl_FragCoord.xy) - job.targetOrigin) * ivec2(1, job.direction);
}

// A table is a texture with a column for each entry: its first sample and then its weights, four numbers to a texel.
UNIT(2) uniform sampler2D tableX;
UNIT(3) uniform sampler2D tableY;

vec4 entryTexel(sampler2D table, int entry, int part) { return texelFetch(table, ivec2(entry, part), 0); }

#include "pass.glsl"
