// Catmull-Rom as it is usually written: sixteen fetches for each output.
uniform sampler2D source;

vec4 weights(float t) {
    return vec4(((-0.5 * t + 1.0) * t - 0.5) * t, (1.5 * t - 2.5) * t * t + 1.0,
                ((-1.5 * t + 2.0) * t + 0.5) * t, (0.5 * t - 0.5) * t * t);
}

vec4 resample(ivec2 at, ivec2 to) {
    ivec2 from = textureSize(source, 0);
    vec2 position = (vec2(at) + 0.5) * vec2(from) / vec2(to) - 0.5;
    ivec2 first = ivec2(floor(position)) - 1;
    vec4 across = weights(fract(position.x));
    vec4 down = weights(fract(position.y));
    vec4 sum = vec4(0.0);
    for (int j = 0; j < 4; ++j) {
        vec4 row = vec4(0.0);
        for (int i = 0; i < 4; ++i) {
            row += across[i] * texelFetch(source, clamp(first + ivec2(i, j), ivec2(0), from - 1), 0);
        }
        sum += down[j] * row;
    }
    return sum;
}
