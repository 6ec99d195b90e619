package main

import _ "github.com/gpuresize/gpuresize/internal/app/discretegpu" // exports what selects a laptop's faster GPU
