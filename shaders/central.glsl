// The estimator of the method "patch": central differences. The patch pass applies the gain.
//
//          .  .  .             . -1  .             1  . -1
//     fx  -1  .  1  / 2    fy  .  .  .  / 2    fxy .  .  .  / 4
//          .  .  .             .  1  .            -1  .  1

Node estimate(Row above, Row here, Row below) {
    return Node(here.middle, here.slope, difference(above.middle, below.middle), difference(above.slope, below.slope));
}
