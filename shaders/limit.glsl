// Anti-ringing: the range of the source samples (o) under an output (*), and the plain result held to it.
//
//     enlarging:  o   o      shrinking:  o o o o      An entry of a table is the first sample, their number, and what
//                   *                    o o*o o      the output is: the limited result, or one end of the range.
//                 o   o                  o o o o
//
// A long span takes several passes. The earlier ones write the least and the greatest sample of each piece side by side,
// so that the range of those is the range of the whole.

#include "load.glsl"

// The method's own result, which starts at the rectangle's corner.
UNIT(4) uniform sampler2D plain;

// The kinds of output, as in antiring.go of the engine.
const int LIMITED = 0;
const int LEAST = 1;

struct Range {
    vec4 low, high;
};

// A Span is an entry of a table. One that extrapolates may hold the sample before the first, or the one after the last.
struct Span {
    int first, count, kind;
    bool extrapolates;
};

Span spanOf(int first, vec3 numbers) { return Span(first, int(numbers.x), int(numbers.y), numbers.z != 0.0); }

int borderOf(Span span, int index, int axis) { return span.extrapolates ? clamp(index, 0, job.sourceSize[axis] - 1) : index; }

Sample alongRow(Span across, int x, int y) {
    int border = borderOf(across, x, 0);
    Sample value = load(source, texelX(border), texelY(y));
    if (border != x) {
        value += value - load(source, texelX(2 * border - x), texelY(y));
    }
    return value;
}

// rangeOf leaves out NaN, with which every comparison is false. An empty range has its low end above its high one.
Range rangeOf(Span across, Span down) {
    vec4 infinity = vec4(uintBitsToFloat(0x7f800000u));
    Range range = Range(infinity, -infinity);
    for (int y = down.first; y < down.first + down.count; ++y) {
        int border = borderOf(down, y, 1);
        for (int x = across.first; x < across.first + across.count; ++x) {
            vec4 value = toTexel(alongRow(across, x, border));
            if (border != y) {
                value += value - toTexel(alongRow(across, x, 2 * border - y));
            }
            range.low = mix(range.low, value, lessThan(value, range.low));
            range.high = mix(range.high, value, greaterThan(value, range.high));
        }
    }
    return range;
}

vec4 resultOf(Range range, int kind, ivec2 at) {
    bvec4 empty = greaterThan(range.low, range.high);
    if (kind != LIMITED) {
        return mix(kind == LEAST ? range.low : range.high, vec4(uintBitsToFloat(0x7fc00000u)), empty);
    }
    vec4 value = toTexel(Sample(texelFetch(plain, at + job.nodeOrigin, 0)));
    // With nothing kept, an infinite excess must not become NaN.
    vec4 below = job.keptExcess > 0.0 ? range.low + job.keptExcess * (value - range.low) : range.low;
    vec4 above = job.keptExcess > 0.0 ? range.high + job.keptExcess * (value - range.high) : range.high;
    vec4 limited = mix(mix(value, above, greaterThan(value, range.high)), below, lessThan(value, range.low));
    return mix(limited, value, empty);
}
