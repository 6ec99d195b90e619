// Reads one exact texel. Hardware filtering has too few fraction bits to stand in for a weight.
//
//     texel -> [divide by alpha] -> [decode sRGB] -> [multiply by alpha] -> filter

UNIT(0) uniform sampler2D source;

Sample load(sampler2D from, int x, int y) {
    vec4 color = texelFetch(from, ivec2(x, y), 0);
#if CHANNELS == 1
    color.r = job.channel == 0 ? color.r : color.g;
#endif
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
