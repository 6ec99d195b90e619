// The derivative pass of the method "neural": central differences of the denoised picture (d), plus the network's
// corrections at the job's strength. The nodes are complete, so the patch pass is that of any other method.
//
//     o o o o o
//     o d d d o      Each colour takes the corrections times its gain: the regression of its contrasts on those of
//     o d * d o      luma, over all of these samples.
//     o d d d o
//     o o o o o
#version 430 core
#include "compute.glsl"
#include "derivative.glsl"
#include "central.glsl"
#include "neural.glsl"

Row denoisedRow(ivec2 at) {
    Row row = Row(denoisedAt(at - ivec2(1, 0)), denoisedAt(at), denoisedAt(at + ivec2(1, 0)), Sample(0.0));
    row.slope = difference(row.left, row.right);
    return row;
}

vec3 gains(ivec2 at) {
#if CHANNELS == 1
    return vec3(1.0);
#else
    vec4 color = sampleAt(at);
    vec2 centre = toLumaAndAlpha(color);
    float scale = contrastScale(centre);
    vec3 products = vec3(0.0);
    float divisor = GAIN_EPSILON;
    // The sums are in units of the largest contrast so far, since the square of a large float would overflow.
    float largest = 1.0;
    for (int dy = -GAIN_RADIUS; dy <= GAIN_RADIUS; ++dy) {
        for (int dx = -GAIN_RADIUS; dx <= GAIN_RADIUS; ++dx) {
            // The centre has no contrast, so its weight does not matter.
            float weight = 1.0 / float(max(dx * dx + dy * dy, 1));
            vec4 other = sampleAt(at + ivec2(dx, dy));
            precise vec3 crossed = centre.y * other.rgb - color.rgb * toLumaAndAlpha(other).y;
            vec3 sizes = scale * abs(crossed);
            float before = largest;
            largest = max(max(largest, sizes.r), max(sizes.g, sizes.b));
            float unit = 1.0 / largest;
            float kept = (before * unit) * (before * unit);
            vec3 contrasts = crossed * (scale * unit);
            float luma = toLumaAndAlpha(vec4(contrasts, 1.0)).x;
            vec3 chroma = contrasts - luma;
            products = kept * products + weight * luma * chroma;
            divisor = kept * divisor + weight * (luma * luma + GAIN_DAMPING * dot(chroma, chroma));
        }
    }
    return 1.0 + products / divisor;
#endif
}

void main() {
    ivec2 at = position();
    if (isOutside(at)) {
        return;
    }
    vec3 scale = job.strength * fade(sampleAt(at)) * gains(at);
    Node node = estimate(denoisedRow(at - ivec2(0, 1)), denoisedRow(at), denoisedRow(at + ivec2(0, 1)));
    node.f = addToColors(node.f, scale * previousAt(at, 0).r);
    node.fx = addToColors(node.fx, scale * previousAt(at, 1).r);
    node.fy = addToColors(node.fy, scale * previousAt(at, 2).r);
    node.fxy = addToColors(node.fxy, scale * previousAt(at, 3).r);
    storeNode(at.x, at.y, node);
}
