// The estimator of the method "monotone": central differences, limited so that the patch stays within the range
// of its cell's corners.
//
//          .  .  .            .  o  .
//     fx   o  *  o        fy  .  *  .        fxy = 0
//          .  .  .            .  o  .

float limited(float previous, float middle, float next) {
    float before = middle - previous;
    float after = next - middle;
    float size = min(0.5 * abs(before + after), 1.5 * min(abs(before), abs(after)));
    // The product of the differences would tell the same, until it underflows.
    bool rises = before > 0.0 && after > 0.0;
    bool falls = before < 0.0 && after < 0.0;
    return rises ? size : (falls ? -size : 0.0);
}

vec2 limited(vec2 previous, vec2 middle, vec2 next) {
    return vec2(limited(previous.r, middle.r, next.r), limited(previous.g, middle.g, next.g));
}

vec4 limited(vec4 previous, vec4 middle, vec4 next) {
    return vec4(limited(previous.rg, middle.rg, next.rg), limited(previous.ba, middle.ba, next.ba));
}

Node estimate(Row above, Row here, Row below) {
    return Node(here.middle, limited(here.left, here.middle, here.right),
                limited(above.middle, here.middle, below.middle), Sample(0.0));
}
