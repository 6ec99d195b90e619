// The plain shader as a compute pass, with an invocation for each output. The host appends plain.glsl.
#version 430 core
layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba8, binding = 0) writeonly uniform image2D target;

vec4 resample(ivec2 at, ivec2 to);

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    ivec2 to = imageSize(target);
    if (all(lessThan(at, to))) {
        imageStore(target, at, resample(at, to));
    }
}
