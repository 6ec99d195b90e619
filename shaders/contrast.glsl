// What the networks of "adaptive" and "neural" share: their input, and the butterfly that package adaptive explains.

vec2 toLumaAndAlpha(Sample color) {
#if CHANNELS == 1
    return vec2(color, 1.0);
#else
    return vec2(dot(color.rgb, vec3(0.299, 0.587, 0.114)), job.weighted != 0 ? color.a : 1.0);
#endif
}

vec4 butterfly(vec4 quad) {
    vec4 pairs = quad.xxzz + vec4(1.0, -1.0, 1.0, -1.0) * quad.yyww;
    return pairs.xyxy + vec4(1.0, 1.0, -1.0, -1.0) * pairs.zwzw;
}

// A neighbour of the same colour as the centre differs by 0, whatever the two alphas.
float contrast(vec2 centre, vec2 neighbour) {
#if CHANNELS == 1
    return neighbour.x - centre.x;
#else
    precise float crossed = centre.y * neighbour.x - centre.x * neighbour.y;
    return crossed;
#endif
}
