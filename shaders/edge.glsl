// Reads the source as the edge rule extends it. A Fold is the texels that stand for one entry of a table.

#if EXTRAPOLATE

// A sample past the border is a weighted sum of a mirrored sample, the axis's first and its last.
struct Fold {
    ivec3 texels;
    vec3 weights;
};

Fold foldX(int entry) {
    return Fold(ivec3(texelX(tableFirst(entry)), texelX(0), texelX(job.sourceSize.x - 1)),
                vec3(tableWeight(entry, 0), tableWeight(entry, 1), tableWeight(entry, 2)));
}

Fold foldY(int entry) {
    return Fold(ivec3(texelY(rowFirst(entry)), texelY(0), texelY(job.sourceSize.y - 1)), rowWeights(entry, 0).xyz);
}

int terms(Fold fold) { return fold.weights.yz == vec2(0.0) ? 1 : 3; }

Sample extended(Fold column, Fold row) {
    Sample sum = Sample(0.0);
    for (int j = 0; j < terms(row); ++j) {
        for (int i = 0; i < terms(column); ++i) {
            sum += weigh(column.weights[i] * row.weights[j], load(source, column.texels[i], row.texels[j]));
        }
    }
    return sum;
}

#else

#define Fold int

Fold foldX(int entry) { return texelX(tableFirst(entry)); }
Fold foldY(int entry) { return texelY(rowFirst(entry)); }
Sample extended(Fold column, Fold row) { return load(source, column, row); }

#endif
