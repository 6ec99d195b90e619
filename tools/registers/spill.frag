#version 330 core
// As spill.comp: a loop of unknown length carries 320 values.

out vec4 color;

#define FOUR(f, a) f(a##0) f(a##1) f(a##2) f(a##3)
#define SIXTEEN(f, a) FOUR(f, a##0) FOUR(f, a##1) FOUR(f, a##2) FOUR(f, a##3)
#define EIGHTY(f) SIXTEEN(f, a) SIXTEEN(f, b) SIXTEEN(f, c) SIXTEEN(f, d) SIXTEEN(f, e)
#define START(name) vec4 name = last += gl_FragCoord;
#define MIX(name) last = name = name * last + gl_FragCoord;

void main() {
    vec4 last = gl_FragCoord;
    EIGHTY(START)
    for (int i = 0; i < int(gl_FragCoord.x); i++) {
        EIGHTY(MIX)
    }
    color = last;
}
