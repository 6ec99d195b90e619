// Writes one output. A float target takes it as it is; an integer target is clamped here and nowhere before.
//
//     filter -> [divide by alpha] -> clamp -> [encode sRGB] -> [multiply by alpha] -> [clamp to alpha] -> round

vec3 encodeSRGB(vec3 color) {
    vec3 curve = 1.055 * pow(max(color, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, color * 12.92, lessThanEqual(color, vec3(0.0031308)));
}

vec4 toOutput(vec4 color) {
#if MAX_CODE
#if CHANNELS == 4 && STRAIGHT
    color.rgb = (job.storeSteps & DIVIDE) != 0 ? divideByAlpha(color) : color.rgb;
#endif
#if STRAIGHT || LINEAR || !FINITE || FRAGMENT
    // An image store clamps a number. GLSL leaves the clamp of a NaN undefined, but a comparison with one is false.
    color = mix(vec4(0.0), min(color, 1.0), greaterThan(color, vec4(0.0)));
#endif
#if LINEAR
    if ((job.storeSteps & TRANSFER) != 0) {
        color.rgb = encodeSRGB(color.rgb);
    }
    color.rgb *= (job.storeSteps & MULTIPLY) != 0 ? color.a : 1.0;
#endif
#if TO_ALPHA
    color.rgb = min(color.rgb, color.a);
#endif
#endif
    return quantize(color);
}

#if FRAGMENT

layout(location = 0) out vec4 target;

// A framebuffer may have more channels than the pass. ENCODES means that it encodes sRGB and cannot be told not to.
void store(vec4 color, int channels) {
    color = toOutput(color);
    target = channels == 4 ? color : vec4(color.rg, channels == 1 ? color.b : 0.0, 1.0);
#if ENCODES
    target.rgb = decodeSRGB(target.rgb);
#endif
}

#else

layout(FORMAT, binding = 0) writeonly restrict uniform image2D target;

void store(int x, int y, Sample value) {
    imageStore(target, job.targetOrigin + ivec2(x, y * job.direction), toOutput(toTexel(value)));
}

#endif
