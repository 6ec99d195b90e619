// Three samples of a row, and the central differences of three such rows.
//
//          .  .  .             . -1  .             1  . -1
//     fx  -1  .  1  / 2    fy  .  .  .  / 2    fxy .  .  .  / 4
//          .  .  .             .  1  .            -1  .  1

struct Row {
    // The slope is the central difference along x.
    Sample left, middle, right, slope;
};

Sample difference(Sample before, Sample after) { return 0.5 * (after - before); }

Row loadRow(Fold left, Fold middle, Fold right, int entry) {
    Fold fold = foldY(entry);
    Row row = Row(extended(left, fold), extended(middle, fold), extended(right, fold), Sample(0.0));
    row.slope = difference(row.left, row.right);
    return row;
}

Node centralDifferences(Row above, Row here, Row below) {
    return Node(here.middle, here.slope, difference(above.middle, below.middle), difference(above.slope, below.slope));
}
