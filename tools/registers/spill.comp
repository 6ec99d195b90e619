#version 430
// Keeps 320 values live at once, where no AMD GPU gives an invocation more than 256 registers.

layout(local_size_x = 64) in;
layout(std430, binding = 0) buffer Data { vec4 data[]; };

#define FOUR(f, a) f(a##0) f(a##1) f(a##2) f(a##3)
#define SIXTEEN(f, a) FOUR(f, a##0) FOUR(f, a##1) FOUR(f, a##2) FOUR(f, a##3)
#define EIGHTY(f) SIXTEEN(f, a) SIXTEEN(f, b) SIXTEEN(f, c) SIXTEEN(f, d) SIXTEEN(f, e)
#define LOAD(name) vec4 name = data[at++];
#define STORE(name) data[--at + 1u] = name;

void main() {
    uint at = gl_GlobalInvocationID.x;
    EIGHTY(LOAD)
    memoryBarrierBuffer();
    EIGHTY(STORE)
}
