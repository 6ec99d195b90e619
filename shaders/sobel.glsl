// The estimator of the method "sobel": central differences, each smoothed along the other axis.
//
//         -1  .  1            -1 -2 -1             1  . -1
//     fx  -2  .  2  / 8    fy  .  .  .  / 8    fxy .  .  .  / 4
//         -1  .  1             1  2  1            -1  .  1

Sample smoothed(Sample before, Sample middle, Sample after) { return 0.25 * (before + after) + 0.5 * middle; }

Node estimate(Row above, Row here, Row below) {
    Sample fx = smoothed(above.slope, here.slope, below.slope);
    Sample fy = smoothed(difference(above.left, below.left), difference(above.middle, below.middle),
                         difference(above.right, below.right));
    return Node(here.middle, fx, fy, difference(above.slope, below.slope));
}
