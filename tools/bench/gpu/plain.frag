#version 330 core
// The plain shader as a fragment pass. The host appends plain.glsl.
uniform ivec2 size;
out vec4 target;

vec4 resample(ivec2 at, ivec2 to);

void main() { target = resample(ivec2(gl_FragCoord.xy), size); }
