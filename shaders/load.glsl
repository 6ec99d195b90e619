// Reads one exact texel. Hardware filtering has too few fraction bits to stand in for a weight.
//
//     texel -> [divide by alpha] -> [decode sRGB] -> [multiply by alpha] -> filter

layout(binding = 0) uniform sampler2D source;

vec3 decodeSRGB(vec3 color) {
    return mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThanEqual(color, vec3(0.04045)));
}

Sample load(int x, int y) {
    vec4 color = texelFetch(source, ivec2(x, y), 0);
#if LINEAR
    if ((job.loadSteps & DIVIDE) != 0) {
        color.rgb = min(divideByAlpha(color), 1.0);
    }
    if ((job.loadSteps & TRANSFER) != 0) {
        color.rgb = decodeSRGB(color.rgb);
    }
#endif
#if CHANNELS == 4 && STRAIGHT
    color.rgb *= (job.loadSteps & MULTIPLY) != 0 ? color.a : 1.0;
#endif
    return Sample(color);
}
