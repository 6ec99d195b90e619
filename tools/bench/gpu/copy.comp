// A nearest-neighbour copy, with one fetch and one store. No resizer with an invocation for each output does less.
#version 430 core
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(rgba8, binding = 0) writeonly uniform image2D target;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    ivec2 to = imageSize(target);
    if (all(lessThan(at, to))) {
        vec2 position = (vec2(at) + 0.5) * vec2(textureSize(source, 0)) / vec2(to);
        imageStore(target, at, texelFetch(source, ivec2(position), 0));
    }
}
