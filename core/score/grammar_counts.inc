// Written by tests/bench/posterior/count_rules.cpp: the counts of each context's outcomes, in the order of
// grammar.cpp, and then the concentration. docs/benchmarks.md credits the formulas.
{
    {833.4, 316.0},  // a constant term, in the whole, of 1 input
    {717.4, 98.4},  // a constant term, in the whole, of 2 inputs
    {492.4, 41.0},  // a constant term, in the whole, of more
    {113.1, 687.5},  // a constant term, in a divisor
    {165.9, 703.5},  // a constant term, in another bracket
    {481.0, 0.1},  // a constant term, in an exponent
    {255.8, 91.7},  // a constant term, in a logarithm
    {118.6, 74.8},  // a constant term, in another function
    {783.7, 49.7},  // another term after one, in the whole, of 1 input
    {625.3, 16.4},  // another term after one, in the whole, of 2 inputs
    {415.6, 4.5},  // another term after one, in the whole, of more
    {0.8, 41.1},  // another term after one, in a divisor
    {9.3, 56.7},  // another term after one, in another bracket
    {372.4, 20.8},  // another term after one, in an exponent
    {180.9, 5.4},  // another term after one, in a logarithm
    {83.9, 7.9},  // another term after one, in another function
    {365.6, 288.3},  // another term after more, in the whole, of 1 input
    {190.5, 67.6},  // another term after more, in the whole, of 2 inputs
    {117.8, 7.6},  // another term after more, in the whole, of more
    {652.8, 57.5},  // another term after more, in a divisor
    {626.2, 40.2},  // another term after more, in another bracket
    {36.2, 11.7},  // another term after more, in an exponent
    {96.4, 1.2},  // another term after more, in a logarithm
    {65.5, 2.5},  // another term after more, in another function
    {0.0, 0.0},  // another term while inputs are unused, in the whole, of 1 input
    {0.0, 134.9},  // another term while inputs are unused, in the whole, of 2 inputs
    {0.0, 142.5},  // another term while inputs are unused, in the whole, of more
    {146.9, 118.2},  // another term while inputs are unused, in a divisor
    {233.9, 133.9},  // another term while inputs are unused, in another bracket
    {72.4, 21.4},  // another term while inputs are unused, in an exponent
    {70.2, 11.1},  // another term while inputs are unused, in a logarithm
    {44.0, 12.6},  // another term while inputs are unused, in another function
    {1487.3, 250.4},  // another factor, in the whole, of 1 input
    {899.7, 139.1},  // another factor, in the whole, of 2 inputs
    {545.6, 121.9},  // another factor, in the whole, of more
    {752.2, 61.5},  // another factor, in a divisor
    {732.3, 121.7},  // another factor, in another bracket
    {441.1, 54.6},  // another factor, in an exponent
    {283.9, 27.4},  // another factor, in a logarithm
    {159.8, 23.8},  // another factor, in another function
    {0.0, 0.0},  // another factor while inputs are unused, in the whole, of 1 input
    {134.9, 567.4},  // another factor while inputs are unused, in the whole, of 2 inputs
    {142.5, 832.4},  // another factor while inputs are unused, in the whole, of more
    {265.1, 95.5},  // another factor while inputs are unused, in a divisor
    {367.8, 131.3},  // another factor while inputs are unused, in another bracket
    {93.9, 112.8},  // another factor while inputs are unused, in an exponent
    {81.3, 32.5},  // another factor while inputs are unused, in a logarithm
    {56.6, 23.9},  // another factor while inputs are unused, in another function
    {904.4, 501.2, 156.1, 109.7, 38.2, 8.5, 4.7, 14.8},  // the base, in the whole, of 1 input
    {1137.2, 356.2, 103.1, 82.0, 24.9, 1.3, 6.1, 30.3},  // the base, in the whole, of 2 inputs
    {1171.8, 367.0, 55.8, 21.3, 17.6, 1.0, 6.1, 1.7},  // the base, in the whole, of more
    {944.1, 109.2, 93.7, 21.6, 2.0, 1.8, 1.0, 0.9},  // the base, in a divisor
    {1075.4, 195.5, 40.2, 23.5, 9.3, 3.4, 1.4, 4.4},  // the base, in another bracket
    {506.6, 95.3, 22.1, 74.5, 0.0, 0.0, 3.8, 0.0},  // the base, in an exponent
    {374.6, 25.7, 9.9, 14.9, 0.0, 0.0, 0.0, 0.0},  // the base, in a logarithm
    {234.4, 19.7, 0.0, 0.0, 4.2, 1.4, 1.8, 2.6},  // the base, in another function
    {443.0, 114.5, 118.4, 29.9, 7.6, 3.9, 21.5, 20.6, 19.8, 3.7, 0.6, 63.9, 57.1},  // the power of an input, in the whole, of 1 input
    {734.1, 160.6, 56.7, 17.1, 6.5, 3.3, 6.2, 39.8, 25.6, 4.4, 2.0, 24.1, 56.8},  // the power of an input, in the whole, of 2 inputs
    {803.9, 156.1, 41.6, 23.0, 7.7, 6.3, 3.6, 45.3, 26.7, 4.5, 6.5, 12.9, 33.8},  // the power of an input, in the whole, of more
    {551.5, 86.4, 159.3, 13.8, 1.7, 0.0, 7.7, 17.6, 7.2, 0.0, 0.0, 33.8, 65.0},  // the power of an input, in a divisor
    {689.0, 122.6, 117.1, 21.7, 6.1, 0.8, 17.3, 7.2, 5.4, 1.0, 0.0, 24.4, 63.0},  // the power of an input, in another bracket
    {392.5, 75.1, 6.4, 2.9, 0.1, 0.1, 0.0, 0.0, 1.3, 0.0, 0.0, 1.9, 26.4},  // the power of an input, in an exponent
    {299.2, 53.1, 3.0, 0.8, 0.7, 0.0, 0.0, 2.0, 1.2, 0.0, 0.0, 0.0, 14.6},  // the power of an input, in a logarithm
    {185.4, 16.5, 1.0, 1.4, 0.0, 0.0, 0.0, 11.4, 7.1, 0.0, 0.0, 8.4, 3.2},  // the power of an input, in another function
    {97.6, 284.3, 10.4, 16.2, 0.0, 0.0, 0.0, 24.6, 9.0, 1.7, 0.2, 8.0, 49.3},  // the power of a bracket, in the whole, of 1 input
    {107.7, 156.5, 10.8, 13.4, 3.2, 0.1, 3.2, 15.5, 7.8, 1.8, 4.3, 7.7, 24.0},  // the power of a bracket, in the whole, of 2 inputs
    {170.6, 151.1, 7.1, 3.1, 0.0, 0.2, 0.0, 13.9, 8.4, 4.1, 0.3, 2.2, 6.0},  // the power of a bracket, in the whole, of more
    {50.0, 6.7, 18.6, 0.4, 0.0, 0.0, 0.1, 13.6, 3.1, 0.0, 0.0, 5.1, 11.7},  // the power of a bracket, in a divisor
    {88.3, 41.1, 17.9, 2.9, 2.1, 1.1, 1.9, 16.2, 1.5, 2.6, 1.3, 6.0, 12.6},  // the power of a bracket, in another bracket
    {37.5, 20.9, 20.9, 0.0, 0.0, 0.0, 0.0, 2.6, 0.0, 0.0, 0.0, 1.3, 12.2},  // the power of a bracket, in an exponent
    {10.4, 12.9, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.4},  // the power of a bracket, in a logarithm
    {3.9, 4.5, 0.1, 0.0, 0.0, 0.0, 0.0, 4.5, 6.7, 0.0, 0.0, 0.0, 0.0},  // the power of a bracket, in another function
    {112.7, 3.8, 23.3, 12.9, 13.4, 0.0, 6.4, 0.1, 0.2, 0.0, 0.0, 3.2, 0.0},  // the power of a function, in the whole, of 1 input
    {98.2, 7.1, 21.7, 10.9, 6.4, 0.0, 0.0, 0.0, 0.2, 0.0, 0.0, 0.2, 0.0},  // the power of a function, in the whole, of 2 inputs
    {40.3, 5.2, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2, 0.0, 0.0, 0.0, 0.0},  // the power of a function, in the whole, of more
    {21.6, 0.0, 2.4, 0.0, 2.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.3, 0.0},  // the power of a function, in a divisor
    {38.1, 1.3, 2.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0},  // the power of a function, in another bracket
    {67.9, 0.0, 7.3, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 3.2},  // the power of a function, in an exponent
    {10.8, 3.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0},  // the power of a function, in a logarithm
    {9.1, 0.9, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0},  // the power of a function, in another function
    {0.0, 0.0},  // an unused input, in the whole, of 1 input
    {10.9, 507.2},  // an unused input, in the whole, of 2 inputs
    {37.5, 699.5},  // an unused input, in the whole, of more
    {79.3, 251.3},  // an unused input, in a divisor
    {114.3, 330.3},  // an unused input, in another bracket
    {35.5, 112.0},  // an unused input, in an exponent
    {19.1, 96.0},  // an unused input, in a logarithm
    {7.4, 70.3},  // an unused input, in another function
},
3
